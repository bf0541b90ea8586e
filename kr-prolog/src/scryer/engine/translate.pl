% Turns a program's goals into Scryer's. Nothing of a program's is called in any other way. Beliefs get a prefix, so a
% goal reaches one of Scryer's predicates only if builtin/3 lists it.

solve(Goal) :-
    (   var(Goal) -> throw(error(instantiation_error, _))
    ;   body(Goal, Translated) -> call(Translated)
    ;   throw(error(type_error(callable, Goal), _))
    ).

% Fails if a part is not callable.
body(Goal, Translated) :- var(Goal), !, noting(solve(Goal), Translated).
body((A, B), (X, Y)) :- !,
    body(A, First), body(B, Y), ( is_tabled(_, _), cuts(B) -> enclosing(First, X) ; X = First ).
body((Left ; Else), Translated) :- nonvar(Left), Left = '*->'(If, Then), !, body(Then, Y), body(Else, Z),
    enclosing(solve(If), X), Translated = (next_serial(Serial), ( X, note_success(Serial), Y ; \+ succeeded(Serial), Z )).
body((A ; B), (X ; Y)) :- !, body(A, X), body(B, Y).
body((A -> B), (X -> Y)) :- !, condition(A, X), body(B, Y).
body('*->'(A, B), (solve(A), Y)) :- !, body(B, Y).
body(\+ A, \+ X) :- !, ( condition(A, X) -> true ; X = solve(A) ).
body(not(A), X) :- !, body(\+ A, X).
body(!, !) :- !.
body(true, true) :- !.
body(Goal, Translated) :-
    callable(Goal), functor(Goal, Name, Arity),
    (   kind(Name, Arity, Kind)
    ->  builtin_goal(Kind, Goal, Inner), noting(Inner, Noted),
        ( Kind = native([_|_]), \+ is_transparent(Inner) -> enclosing(Noted, Translated) ; Translated = Noted )
    ;   stored(Goal, Stored),
        (   is_tabled(Name, Arity) -> Translated = call_tabled(Stored)
        ;   is_changing(Name, Arity) -> Translated = call_changing(Stored)
        ;   Translated = Stored
        )
    ).

% A call in Scryer can see changes that were made after it began, so facts that may change are listed first.
call_changing(Goal) :-
    copy_term_nat(Goal, Plain), findall(Plain-Body, clause(Plain, Body), Clauses),
    (   member(_-Rule, Clauses), Rule \== true, Rule \= (imported, true) -> call(Goal)
    ;   member(Goal-_, Clauses)
    ).

% Scryer lets a cut in a condition reach too far.
condition(Goal, Translated) :-
    body(Goal, Inline), ( cuts(Goal) -> enclosing(solve(Goal), Translated) ; enclosing(Inline, Translated) ).

% For a goal whose failure or first answer decides something, so that a tabled call in it needs a complete table.
enclosing(Goal, Translated) :-
    ( is_tabled(_, _) -> Translated = (enclose(Surroundings), Goal, reopen(Surroundings)) ; Translated = Goal ).

cuts(Goal) :-
    nonvar(Goal),
    (   Goal = ! -> true
    ;   ( Goal = (A, B) ; Goal = (A ; B) ; Goal = (A -> B) ; Goal = '*->'(A, B) ) -> ( cuts(A) -> true ; cuts(B) )
    ).

note_success(Serial) :- ( succeeded(Serial) -> true ; assertz(succeeded(Serial)) ).

kind(Name, Arity, Kind) :-
    \+ hiding(Name, Arity),
    ( builtin(Name, Arity, Kind) -> true ; atom_chars(Name, ['$'|_]), Kind = refused ).

builtin_goal(refused, Goal, throw(error(permission_error(call, refused_procedure, Name/Arity), _))) :-
    !, functor(Goal, Name, Arity).
builtin_goal(_, Goal, Translated) :- replacement(Goal, Translated), !.
builtin_goal(solver, Goal, ask_solver(Goal)).
builtin_goal(native(Modes), Goal, Translated) :-
    (   Modes == [] -> Translated = Goal
    ;   Goal =.. [Name|Arguments], wrapped(Modes, Arguments, Wrapped), Translated =.. [Name|Wrapped]
    ).

wrapped([], [], []).
wrapped([Mode|Modes], [Argument|Arguments], [Wrapped|Rest]) :-
    ( Mode == data -> Wrapped = Argument ; Wrapped = user:closure(Argument) ),
    wrapped(Modes, Arguments, Rest).

closure(G) :- solve(G).
closure(G, A) :- solve_with(G, [A]).
closure(G, A, B) :- solve_with(G, [A, B]).
closure(G, A, B, C) :- solve_with(G, [A, B, C]).
closure(G, A, B, C, D) :- solve_with(G, [A, B, C, D]).
closure(G, A, B, C, D, E) :- solve_with(G, [A, B, C, D, E]).
closure(G, A, B, C, D, E, F) :- solve_with(G, [A, B, C, D, E, F]).
closure(G, A, B, C, D, E, F, H) :- solve_with(G, [A, B, C, D, E, F, H]).

solve_with(Closure, Further) :- extended(Closure, Further, Goal), solve(Goal).

extended(Closure, Further, Goal) :-
    must_be_callable(Closure), Closure =.. Parts, append(Parts, Further, All), Goal =.. All.

must_be_callable(Term) :-
    (   var(Term) -> throw(error(instantiation_error, _))
    ;   callable(Term) -> true
    ;   throw(error(type_error(callable, Term), _))
    ).

% Scryer's tabling turns an exception into failure, so a program with tables notes each where it is raised. A goal that
% may suspend a tabled one cannot be wrapped, since the continuations that tabling captures lose their `catch/3`.
noting(Goal, Translated) :-
    ( is_tabled(_, _), \+ is_transparent(Goal) -> Translated = noted(Goal) ; Translated = Goal ).

is_transparent(solve(_)).
is_transparent(solve_with(_, _)).
is_transparent(solve_phrase(_, _, _)).
is_transparent(_ = _).
is_transparent(Goal) :- functor(Goal, Name, _), ( Name == maplist ; Name == foldl ).

noted(Goal) :- catch(Goal, Ball, ( bb_put(raised, ball(Ball)), throw(Ball) )).

% Scryer takes a predicate without arguments for a static one once a clause has mentioned it, so it is given one.
stored(Head, Stored) :-
    Head =.. [Name|Arguments],
    (   Arguments == [] -> atom_concat('flag ', Name, Prefixed), Stored =.. [Prefixed, []]
    ;   atom_concat('belief ', Name, Prefixed), Stored =.. [Prefixed|Arguments]
    ).

% A rule starts with its serial number, under which written/3 keeps it as it was written.
compiled(Clause, Head, Compiled) :-
    clause_parts(Clause, Head, Body), changeable(Head, Stored),
    ( body(Body, Translated) -> true ; throw(error(type_error(callable, Body), _)) ),
    indexable(Stored, Indexable, Translated, Whole),
    (   Whole == true -> Compiled = Stored
    ;   next_serial(Serial), assertz(written(Serial, Head, Body)), Compiled = (Indexable :- rule(Serial), Whole)
    ).

% Scryer indexes a large integer by its address, and so never finds it. Such an argument is unified in the body.
indexable(Head, Indexable, Body, Whole) :-
    Head =.. [Name|Arguments], foldl(small_argument, Arguments, Small, Body, Whole), Indexable =.. [Name|Small].

small_argument(Argument, Small, Body, Whole) :-
    (   integer(Argument), abs(Argument) >= 1 << 54 -> Whole = (Small = Argument, Body)
    ;   Small = Argument, Whole = Body
    ).

rule(_).

clause_parts(Clause, Head, Body) :- ( nonvar(Clause), Clause = (Head :- Body) -> true ; Head = Clause, Body = true ).

changeable(Head, Stored) :-
    must_be_callable(Head), functor(Head, Name, Arity),
    (   ( kind(Name, Arity, _) ; member(Name/Arity, [(',')/2, (;)/2, (->)/2, ('*->')/2, !/0, (:-)/2]) )
    ->  throw(error(permission_error(modify, static_procedure, Name/Arity), _))
    ;   stored(Head, Stored)
    ).

