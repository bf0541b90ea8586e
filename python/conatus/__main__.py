"""The `conatus` command."""

import signal
import sys

from conatus._native import run_command


def main() -> int:
    # Python's handler only sets a flag, which nothing would look at before the command had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_command(["conatus", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
