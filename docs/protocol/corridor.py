"""A corridor with a door at its end, and the function corridor.left."""

import json
import sys
from typing import Any

length = 3
places: dict[str, int] = {}


def show(agent: str) -> dict[str, Any]:
    at = {"name": "at", "arguments": [places[agent]]}
    figures = [{"x": x, "y": 0, "shape": "actor", "name": name} for name, x in places.items()]
    return {
        "percepts": [{"agent": agent, "clear": True, "add": [at]}],
        "events": [{"agent": agent, "event": "door"}] if places[agent] == length else [],
        "picture": {"width": length + 1, "height": 1, "figures": figures},
        "state": places,
    }


def answer(request: dict[str, Any]) -> dict[str, Any]:
    global length
    match request:
        case {"type": "hello"}:
            return {"protocol": 1, "functions": ["corridor.left"]}
        case {"type": "start", "parameters": parameters}:
            length = int(parameters.get("length", length))
        case {"type": "attach", "agent": agent}:
            places[agent] = 0
            return show(agent)
        case {"type": "act", "agent": agent, "action": {"name": "step"}} if places[agent] < length:
            places[agent] += 1
            return show(agent)
        case {"type": "act"}:
            return {"failure": "the only way is forward, as far as the door"}
        case {"type": "evaluate", "arguments": [place]}:
            return {"result": length - place}
    return {}


for line in sys.stdin:
    request = json.loads(line)
    print(json.dumps({"id": request["id"], **answer(request)}), flush=True)
