"""The workloads for modules, threads and idle agents, which only conatus runs."""

import twins
from workload import Workload


def alone(result: int, main: str, **modules: str) -> Workload:
    files = {f"{name}.2apl": text for name, text in modules.items()}
    return Workload(result, {"main.mas": "main : boss\n", "boss.2apl": main} | files)


def queries(scale: float, *, imported: bool, bystanders: int = 0, in_rule: bool = False) -> Workload:
    """Looks facts up by key, in its own base or through an interface: from guards, or in a tight loop of a rule."""
    n, size = int((3_000_000 if in_rule else 1_000_000) * scale), 1000
    facts = "".join(f"price({i}, 1).\n" for i in range(size))
    start = f"B(total({n}, 0, Sum)); print(Sum)" if in_rule else f"walk({n}, 0)"
    main = f"""Include: {", ".join(["bystander"] * bystanders + ["store"])}
Interface: {"price(_, _)" if imported else "news(_)"}
Beliefs:
  {"" if imported else facts}
  total(0, Sum, Sum) :- !.
  total(I, Known, Sum) :- K is I mod {size}, price(K, P), J is I - 1, Next is Known + P, total(J, Next, Sum).
Plans: {start}
PC-rules:
  walk(0, Sum) <- true | print(Sum)
  walk(I, Sum) <- is(K, mod(I, {size})) and price(K, P) | walk(I - 1, Sum + P)
"""
    store = f"Interface: price(_, _)\nBeliefs:\n{facts}"
    return alone(n, main, store=store, bystander="Interface: news(_)\nBeliefs: news(none).")


def inclusions(scale: float, *, large: bool) -> Workload:
    """Includes, queries and excludes a module of 10 or of 100,000 facts. Both are loaded either way."""
    n = int(300_000 * scale)
    main = f"""Interface: entry(_, _)
Plans: create(small, small); create(large, large); again({n}, 0)
PC-rules:
  again(0, Sum) <- true | print(Sum)
  again(I, Sum) <- true | {{ include(M); B(entry(7, V)); exclude(M); again(I - 1, Sum + V) }}
""".replace("(M)", "(large)" if large else "(small)")

    def store(size: int) -> str:
        return "Interface: entry(_, _)\nBeliefs:\n" + "".join(f"entry({i}, 1).\n" for i in range(size))

    return alone(n, main, small=store(10), large=store(100_000))


def updates(scale: float, *, waiting: int) -> Workload:
    """Updates `level(0, _)` beside goals and plans that wait for other facts of the same predicate."""
    n = int(1_000_000 * scale)
    main = f"""BeliefUpdates: {{ level(0, Old) }} Set(New) {{ not level(0, Old), level(0, New) }}
Beliefs: level(0, 0).
Plans: [wish({waiting})]; while B(level(0, N) and N < {n}) do Set(N + 1); B(level(0, N)); print(N)
PG-rules: level(I, full) <- true | B(level(I, Some))
PC-rules:
  wish(0) <- true | skip
  wish(I) <- true | {{ adoptz(level(I, full)); wish(I - 1) }}
"""
    return alone(n, main)


def goals(scale: float) -> Workload:
    """Many goals at once, each delegated to a module whose plan waits for its turn."""
    n = int(20_000 * scale)
    main = f"""Include: doer
Interface: done(_)
Plans: [wish({n})]; B(done({n})); print({n})
PC-rules:
  wish(0) <- true | skip
  wish(I) <- true | {{ adoptz(done(I)); wish(I - 1) }}
"""
    doer = """Interface: done(_)
BeliefUpdates: { true } Done(I) { done(I) }
Beliefs: done(0).
PG-rules: done(I) <- true | { B(done(I - 1)); Done(I) }
"""
    return alone(n, main, doer=doer)


def churn(scale: float) -> Workload:
    """Creates an instance under a generated name, runs it until it stops, and releases it."""
    n = int(200_000 * scale)
    main = f"""Plans: again({n}, 0)
PC-rules:
  again(0, Sum) <- true | print(Sum)
  again(I, Sum) <- true | {{
    create(task, T); include(T, B(result(_))); T.B(result(R)); release(T); again(I - 1, Sum + R)
  }}
"""
    return alone(n, main, task="BeliefUpdates: { true } Finish() { result(1) }\nPlans: Finish()")


def thinkers(scale: float) -> Workload:
    """Sixteen agents that each solve eight queens, again and again."""
    size, n = 16, max(1, int(10 * scale))
    worker = f"""beliefs:
{twins.QUEENS}plans:
  again({n}, 0);
pcrules:
  again(K, Sum) <- K > 0 and solutions(N) | again(K - 1, Sum + N);
  again(K, Sum) <- true | send(main, inform, report(Sum));
"""
    return twins.twins(92 * n * size, twins.gather_apl(size), "", (size, worker, ""))


def token(scale: float) -> Workload:
    """The ring with a single token, so that no two agents ever have work at once."""
    return twins.ring(scale, tokens=1, hops_each=1_000_000)


def rally(hits: int, idle: int) -> Workload:
    """Two agents pass a message back and forth among others that do nothing."""
    reply = "  message(From, inform, _, _, ball(N)) <- true | send(From, inform, ball(N + 1))\n"
    main = f"""Plans: send(partner, inform, ball(0))
PC-rules:
  message(_, inform, _, _, ball(N)) <- N >= {hits} | print({hits})
{reply}"""
    system = "main : boss\npartner : partner\n" + (f"idle : partner {idle}\n" if idle else "")
    return Workload(hits, {"main.mas": system, "boss.2apl": main, "partner.2apl": f"PC-rules:\n{reply}"})
