% The solver's built-ins that Scryer lacks or means otherwise, and that cannot be left to the solver because they call
% goals, look at the base, have endless solutions or are too frequent.

replacement(Goal, Translated) :-
    functor(Goal, call, _), Goal =.. [_, Closure|Further],
    ( Further == [] -> Translated = solve(Closure) ; Translated = solve_with(Closure, Further) ).
replacement(time(Goal), solve(Goal)).
replacement(_^Goal, solve(Goal)).
replacement(ignore(Goal), ( solve(Goal) -> true ; true )).
replacement(throw(Ball), raise(Ball)).
replacement(catch(Goal, Catcher, Recovery), catch(user:solve(Goal), Ball, user:recover(Ball, Catcher, Recovery))).
replacement(bagof(Template, Goal, Bag), solve_bagof(Template, Goal, Bag)).
replacement(setof(Template, Goal, Set), solve_setof(Template, Goal, Set)).
replacement(aggregate_all(Operation, Goal, Result), solve_aggregate(Operation, Goal, Result)).
replacement(phrase(Body, List), solve_phrase(Body, List, [])).
replacement(phrase(Body, List, Rest), solve_phrase(Body, List, Rest)).
replacement(include(Test, List, Kept), split(List, Test, Kept, _)).
replacement(exclude(Test, List, Kept), split(List, Test, _, Kept)).
replacement(partition(Test, List, In, Out), split(List, Test, In, Out)).
replacement(predsort(Order, List, Sorted), foldl(user:insert_by(Order), List, [], Sorted)).
replacement(acyclic_term(Term), is_acyclic(Term)).
replacement(compare(Order, A, B), order(Order, A, B)).
replacement(A @< B, order(<, A, B)).
replacement(A @> B, order(>, A, B)).
replacement(A @=< B, \+ order(>, A, B)).
replacement(A @>= B, \+ order(<, A, B)).
replacement(sort(List, Sorted), sort_items(List, Sorted)).
replacement(keysort(Pairs, Sorted), by_value(Pairs, keysort(Pairs, Sorted))).
replacement(length(List, Length), bounded_length(List, Length)).
replacement(between(Low, High, Value), count_between(Low, High, Value)).
replacement(assert(Clause), add_clause(assertz, Clause)).
replacement(assertz(Clause), add_clause(assertz, Clause)).
replacement(asserta(Clause), add_clause(asserta, Clause)).
replacement(retract(Clause), remove_clause(Clause)).
replacement(retractall(Head), ( remove_clause((Head :- _)), fail ; true )).
replacement(clause(Head, Body), inspect_clause(Head, Body)).
replacement(Result is Expression, evaluates_to(Expression, Result)).
replacement(A < B, ( value(A, X), value(B, Y), X < Y )).
replacement(A > B, ( value(A, X), value(B, Y), X > Y )).
replacement(A =< B, ( value(A, X), value(B, Y), X =< Y )).
replacement(A >= B, ( value(A, X), value(B, Y), X >= Y )).
replacement(A =:= B, ( value(A, X), value(B, Y), X =:= Y )).
replacement(A =\= B, ( value(A, X), value(B, Y), X =\= Y )).

raise(Ball) :- ( var(Ball) -> throw(error(instantiation_error, _)) ; Ball == '$stop' -> tell(thrown(Ball)) ; true ), throw(Ball).

recover(Ball, Catcher, Recovery) :-
    ( Ball \== '$stop', Ball = Catcher -> bb_put(raised, none), solve(Recovery) ; throw(Ball) ).

solve_bagof(Template, Quantified, Bag) :-
    unquantified(Quantified, Goal, Local), bagof(Template, Local^solve(Goal), Bag).

solve_setof(Template, Quantified, Set) :-
    unquantified(Quantified, Goal, Local), can_be(list, Set),
    bagof(Template, Local^solve(Goal), Bag), sort_items(Bag, Set).

order(Order, A, B) :- by_value(A-B, compare(Order, A, B)).

sort_items(List, Sorted) :- unpacked(List, Items), by_value(Items, sort(Items, Sorted)).

% Scryer packs the characters at the front of a list, and its `sort/2` then takes that for no list.
unpacked(List, Items) :-
    ( nonvar(List), List = [Item|Rest] -> Items = [Item|Others], unpacked(Rest, Others) ; Items = List ).

% Scryer puts all floats before all integers, and the solver orders numbers by value.
by_value(Compared, Goal) :- ( has_float(Compared) -> ask_solver(Goal) ; call(Goal) ).

has_float(Term) :-
    ( compound(Term) -> Term =.. [_|Arguments], member(Argument, Arguments), has_float(Argument) ; float(Term) ).

unquantified(Quantified, Goal, Local) :-
    (   nonvar(Quantified), Quantified = First^Inner -> Local = [First|Rest], unquantified(Inner, Goal, Rest)
    ;   Goal = Quantified, Local = []
    ).

solve_aggregate(Operation, Goal, Result) :-
    findall(Operation, solve(Goal), Found), ask_solver(aggregate_all(Operation, member(Operation, Found), Result)).

solve_phrase(Body, List, Rest) :- must_be_callable(Body), can_be(list, List), can_be(list, Rest), grammar(Body, List, Rest, Goal), solve(Goal).

grammar(Body, S0, S, phrase(Body, S0, S)) :- var(Body), !.
grammar((A, B), S0, S, (X, Y)) :- !, grammar(A, S0, S1, X), grammar(B, S1, S, Y).
grammar((A -> B), S0, S, (X -> Y)) :- !, grammar(A, S0, S1, X), grammar(B, S1, S, Y).
grammar((A ; B), S0, S, (X ; Y)) :- !, grammar(A, S0, S, X), grammar(B, S0, S, Y).
grammar(\+ A, S0, S, (\+ X, S0 = S)) :- !, grammar(A, S0, _, X).
grammar({Goal}, S0, S, (Goal, S0 = S)) :- !.
grammar(!, S0, S, (!, S0 = S)) :- !.
grammar([], S0, S, S0 = S) :- !.
grammar([Item|Items], S0, S, S0 = Input) :- !, append([Item|Items], S, Input).
grammar(Nonterminal, S0, S, Goal) :- extended(Nonterminal, [S0, S], Goal).

split([], _, [], []).
split([Item|Items], Test, In, Out) :-
    ( solve_with(Test, [Item]) -> In = [Item|Ins], Out = Outs ; In = Ins, Out = [Item|Outs] ),
    split(Items, Test, Ins, Outs).

insert_by(_, Item, [], [Item]).
insert_by(Order, Item, [First|Rest], Sorted) :-
    once(solve_with(Order, [Sign, First, Item])),
    (   Sign == (<) -> Sorted = [First|Later], insert_by(Order, Item, Rest, Later)
    ;   Sign == (>) -> Sorted = [Item, First|Rest]
    ;   Sign == (=), Sorted = [First|Rest]
    ).

% Scryer makes a list of any length in one inference.
bounded_length(List, Length) :-
    ( integer(Length), bb_get(cells, Cells), Length > Cells -> stop(too_large) ; length(List, Length) ).

count_between(Low, High, Value) :-
    (   var(Value), integer(Low), ( integer(High) ; High == inf ; High == infinite ) -> count_up(Low, High, Value)
    ;   ask_solver(between(Low, High, Value))
    ).

count_up(Low, High, Value) :-
    ( integer(High) -> Low =< High ; true ),
    ( Value = Low ; Next is Low + 1, count_up(Next, High, Value) ).

add_clause(How, Clause) :-
    copy_term_nat(Clause, Copy), Change =.. [How, Copy],
    ( is_acyclic(Copy) -> compiled(Copy, Head, Compiled) ; stop(cyclic) ),
    tell(change(Head, Change)),
    ( How == asserta -> asserta(Compiled) ; assertz(Compiled) ).

remove_clause(Clause) :-
    clause_parts(Clause, Head, Body), own_clause(Head, Body, Compiled),
    \+ \+ retract(Compiled), tell(change(Head, retract((Head :- Body)))).

inspect_clause(Head, Body) :-
    must_be_callable(Head), functor(Head, Name, Arity),
    (   kind(Name, Arity, _) -> throw(error(permission_error(access, private_procedure, Name/Arity), _))
    ;   ( var(Body) -> true ; must_be_callable(Body) ), own_clause(Head, Body, _)
    ).

% The clauses are listed first, since Scryer's `clause/2` does not survive a change to its predicate.
own_clause(Head, Body, (Stored :- Pattern)) :-
    changeable(Head, Stored), copy_term_nat(Stored, Plain),
    findall(Plain-Found, clause(Plain, Found), Clauses), member(Stored-Translated, Clauses),
    (   Translated == true -> Body = true, Pattern = true
    ;   Translated = (rule(Serial), _), written(Serial, Head, Body), Pattern = (rule(Serial), _)
    ).

evaluates_to(Expression, Result) :- value(Expression, Value), Result = Value.

% Scryer computes with integers. The solver does the rest, so 2APL's conventions and the bits of each float are its own.
value(Expression, Value) :-
    (   number(Expression) -> Value = Expression
    ;   var(Expression) -> throw(error(instantiation_error, _))
    ;   operation(Expression, A, B, X, Y, Applied)
    ->  value(A, X), value(B, Y),
        (   integer(X), integer(Y), exact(Applied, Exact) -> plain(X, Y, Exact, Value)
        ;   ask_solver(Value is Applied)
        )
    ;   ask_solver(Value is Expression)
    ).

% A small result of large operands stays in the form of a large integer, which Scryer's indexes do not find.
plain(X, Y, Exact, Value) :-
    ( abs(X) + abs(Y) < 1 << 54 -> Value = Exact ; number_chars(Exact, Digits), number_chars(Value, Digits) ).

operation(A + B, A, B, X, Y, X + Y).
operation(A - B, A, B, X, Y, X - Y).
operation(A * B, A, B, X, Y, X * Y).
operation(A // B, A, B, X, Y, X // Y).
operation(A div B, A, B, X, Y, X div Y).
operation(A rem B, A, B, X, Y, X rem Y).
operation(A mod B, A, B, X, Y, X mod Y).
operation(min(A, B), A, B, X, Y, min(X, Y)).
operation(max(A, B), A, B, X, Y, max(X, Y)).
operation(-A, A, 0, X, _, 0 - X).
operation(abs(A), A, 0, X, _, abs(X)).

exact(X + Y, Value) :- Value is X + Y.
exact(X - Y, Value) :- Value is X - Y.
% Repeated squaring would fill the memory in a few inferences, so large products are left to the solver's limits.
exact(X * Y, Value) :- abs(X) >> 1024 =:= 0, Value is X * Y.
exact(X // Y, Value) :- Y =\= 0, Value is X // Y.
exact(X div Y, Value) :- Y =\= 0, Value is X div Y.
exact(X rem Y, Value) :- Y =\= 0, Value is X rem Y.
exact(X mod Y, Value) :- Y =\= 0, Value is X rem Y.
exact(min(X, Y), Value) :- Value is min(X, Y).
exact(max(X, Y), Value) :- Value is max(X, Y).
exact(abs(X), Value) :- Value is abs(X).

