"""The workloads that other platforms can run too, each in 2APL and in AgentSpeak.

They use only syntax that the Java 2APL platform and Jason accept. `scale` multiplies the amount of work.
"""

from workload import Files, Workload, xml_system

LOGGING = """handlers = java.util.logging.ConsoleHandler
java.util.logging.ConsoleHandler.formatter = jason.runtime.MASConsoleLogFormatter
"""

QUEENS = """pick(X, [X|T], T).
pick(X, [H|T], [H|R]) :- pick(X, T, R).
safe(_, _, []).
safe(Q, D, [P|Ps]) :- A is P + D, Z is P - D, not(Q = A), not(Q = Z), E is D + 1, safe(Q, E, Ps).
place([], Qs, Qs).
place(Free, Done, Qs) :- pick(Q, Free, Rest), safe(Q, 1, Done), place(Rest, [Q|Done], Qs).
solutions(N) :- findall(Qs, place([1,2,3,4,5,6,7,8], [], Qs), All), length(All, N).
"""

SET = "beliefupdates:\n  { count(N) } Set(M) { not count(N), count(M) }\nbeliefs:\n  count(0).\n"


def twins(result: int, apl: str, asl: str, crew: tuple[int, str, str] = (0, "", "")) -> Workload:
    """An agent `main` in both languages, after `crew`: a number of workers and their programs."""
    size, worker_apl, worker_asl = crew
    agents = [(f"w{i + 1}", "worker") for i in range(size)] + [("main", "boss")]
    workers = f"w worker.asl #{size}; " if size else ""
    jason: Files = {
        "main.mas2j": f"MAS bench {{\n  agents: {workers}main boss.asl;\n}}\n",
        "boss.asl": asl,
        "worker.asl": worker_asl,
        "logging.properties": LOGGING,
    }
    return Workload(result, {"main.mas": xml_system(agents), "boss.2apl": apl, "worker.2apl": worker_apl}, jason)


def gather_apl(total: int, start: str = "", rules: str = "") -> str:
    """A main agent that starts the work, then adds up `total` reports."""
    return f"""beliefupdates:
  {{ tally(K, S) and is(L, K + 1) and is(T, S + V) }} Add(V) {{ not tally(K, S), tally(L, T) }}
beliefs:
  tally(0, 0).
plans:
  {start} B(tally({total}, Sum)); print(Sum);
pcrules:
  message(From, inform, La, On, report(V)) <- true | Add(V);
{rules}"""


def gather_asl(total: int, start: str = "", rest: str = "") -> str:
    return f"""tally(0, 0).
{start}
@add[atomic] +!report(V) : tally(K, S) <- -+tally(K + 1, S + V); if (K + 1 == {total}) {{ .print(S + V); .stopMAS }}.
{rest}"""


def hello(_scale: float) -> Workload:
    """Starting and stopping."""
    return twins(1, "beliefs:\n  ready.\nplans:\n  print(1);\n", "!start.\n+!start <- .print(1); .stopMAS.\n")


def count(scale: float) -> Workload:
    """One agent, one belief update in each round."""
    n = int(1_000_000 * scale)
    apl = f"""{SET}goals:
  finished.
pgrules:
  finished <- count(N) and N < {n} | Set(N + 1);
  finished <- count(N) and N >= {n} | [ print(N); +finished; ]
"""
    asl = f"""count(0).
!run.
+!run : count(N) & N < {n} <- -+count(N + 1); !run.
+!run : count(N) <- .print(N); .stopMAS.
"""
    return twins(n, apl, asl)


def lookup(scale: float) -> Workload:
    """A large belief base, searched by its second argument."""
    n = int(20_000 * scale)
    facts = "".join(f"owns({i},{i * 7919 % n}).\n" for i in range(n))
    apl = f"""beliefs:
{facts}plans:
  walk(0, 0);
pcrules:
  walk(I, Sum) <- I < {n} and owns(Who, I) | walk(I + 1, Sum + Who);
  walk(I, Sum) <- true | print(Sum);
"""
    asl = f"""{facts}!walk(0, 0).
+!walk(I, Sum) : I < {n} & owns(Who, I) <- !walk(I + 1, Sum + Who).
+!walk(I, Sum) <- .print(Sum); .stopMAS.
"""
    return twins(n * (n - 1) // 2, apl, asl)


def queens(scale: float) -> Workload:
    """Backtracking through belief rules: all solutions of eight queens, several times over."""
    n = max(1, int(10 * scale))
    apl = f"""beliefs:
{QUEENS}plans:
  again({n}, 0);
pcrules:
  again(K, Sum) <- K > 0 and solutions(N) | again(K - 1, Sum + N);
  again(K, Sum) <- true | print(Sum);
"""
    asl = f"""pick(X, [X|T], T).
pick(X, [H|T], [H|R]) :- pick(X, T, R).
safe(_, _, []).
safe(Q, D, [P|Ps]) :- Q \\== P + D & Q \\== P - D & safe(Q, D + 1, Ps).
place([], Qs, Qs).
place(Free, Done, Qs) :- pick(Q, Free, Rest) & safe(Q, 1, Done) & place(Rest, [Q|Done], Qs).
!again({n}, 0).
+!again(K, Sum) : K > 0 & .count(place([1,2,3,4,5,6,7,8], [], _), N) <- !again(K - 1, Sum + N).
+!again(_, Sum) <- .print(Sum); .stopMAS.
"""
    prolog = f"""{QUEENS}again(K, Sum) :- K > 0, solutions(N), !, J is K - 1, Next is Sum + N, again(J, Next).
again(_, Sum) :- format("[main] ~w~n", [Sum]), flush_output.
:- initialization(again({n}, 0), main).
"""
    return twins(92 * n, apl, asl)._replace(prolog={"main.pl": prolog})


def ring(scale: float, tokens: int = 250, hops_each: int = 4000) -> Workload:
    """Messages: tokens travel round a ring of 500 agents."""
    size, hops = 500, int(hops_each * scale)
    links = [(f"w{i}", f"w{i % size + 1}") for i in range(1, size + 1)]
    starts = [f"w{2 * i + 1}" for i in range(tokens)]
    wiring = "".join(f"send({a}, inform, next({b}));\n" for a, b in links)
    launch = "".join(f"send({w}, inform, token({hops}));\n" for w in starts)
    asl = "".join(f".send({a}, tell, next({b}));\n" for a, b in links)
    asl += ";\n".join(f".send({w}, achieve, token({hops}))" for w in starts)
    worker_apl = """pcrules:
  message(From, inform, La, On, next(W)) <- true | +next(W);
  message(From, inform, La, On, token(0)) <- true | send(main, inform, report(1));
  message(From, inform, La, On, token(N)) <- true | { B(next(W)); send(W, inform, token(N - 1)); }
"""
    worker_asl = """+!token(0) <- .send(main, achieve, report(1)).
+!token(N) : next(W) <- .send(W, achieve, token(N - 1)).
"""
    main_apl, main_asl = (
        gather_apl(tokens, f"[ {wiring}]\n[ {launch}]"),
        gather_asl(tokens, "!start.", f"+!start <- {asl}.\n"),
    )
    return twins(tokens, main_apl, main_asl, (size, worker_apl, worker_asl))


def tenders(scale: float) -> Workload:
    """Many waiting plans: concurrent contract nets, each waiting for ten bids."""
    n, workers = int(2000 * scale), [f"w{k}" for k in range(1, 11)]
    bids = [f"bid(I, {worker})" for worker in workers]
    apl = f"""  open(0) <- true | skip;
  open(I) <- true | {{ send(main, request, tender(I)); open(I - 1); }}
  message(From, request, La, On, tender(I)) <- true | {{
    {" ".join(f"send({worker}, cfp, task(I));" for worker in workers)}
    B({" and ".join(bids)});
    send(w1, accept, task(I));
  }}
  message(From, propose, La, On, bid(I)) <- true | +bid(I, From);
"""
    asl = f"""+!open(0).
+!open(I) <- !!tender(I); !open(I - 1).
+!tender(I) <- .send([{",".join(workers)}], achieve, task(I));
  .wait({" & ".join(bids)}); .send(w1, achieve, award(I)).
"""
    worker_apl = """pcrules:
  message(From, cfp, La, On, task(I)) <- true | send(From, propose, bid(I));
  message(From, accept, La, On, task(I)) <- true | send(From, inform, report(1));
"""
    worker_asl = """+!task(I) : .my_name(Me) <- .send(main, tell, bid(I, Me)).
+!award(I) <- .send(main, achieve, report(1)).
"""
    return twins(
        n,
        gather_apl(n, f"[ open({n}); ]", apl),
        gather_asl(n, f"!open({n}).", asl),
        (len(workers), worker_apl, worker_asl),
    )


def crowd(scale: float) -> Workload:
    """Many agents: each takes fifty steps of its own, then reports."""
    size = int(20_000 * scale)
    worker_apl = f"""{SET}plans:
  while B(count(N) and N < 50) do Set(N + 1);
  B(count(Total)); send(main, inform, report(Total));
"""
    worker_asl = """count(0).
!run.
+!run : count(N) & N < 50 <- -+count(N + 1); !run.
+!run : count(N) <- .send(main, achieve, report(N)).
"""
    return twins(size * 50, gather_apl(size), gather_asl(size), (size, worker_apl, worker_asl))


ALL = [hello, count, lookup, queens, ring, tenders, crowd]
