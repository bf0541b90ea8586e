//! The command embeds these folders, and Cargo would not notice a new file in them.

fn main() {
    println!("cargo::rerun-if-changed=examples");
    println!("cargo::rerun-if-changed=src/cli/new/template");
}
