% What a machine is told to do, and how it reports back. It writes each report as one line.

:- use_module(library(charsio), [get_n_chars/3, read_from_chars/2]).
:- use_module(library(error), [can_be/2]).

:- dynamic(hiding/2).
:- dynamic(is_tabled/2).
:- dynamic(is_changing/2).
:- dynamic(written/3).
:- dynamic(succeeded/1).

% An exception that got out would come back from the next query, and bindings would be converted for nothing.
command(Goal) :- \+ \+ catch(Goal, _, fail).

prepare :- set_prolog_flag(unknown, fail), bb_put(serial, 0).

set_dialect(Hiding, Tabled, Changing) :-
    retractall(hiding(_, _)),
    retractall(is_tabled(_, _)),
    retractall(is_changing(_, _)),
    ( member(Name/Arity, Changing), assertz(is_changing(Name, Arity)), fail ; true ),
    ( member(Name/Arity, Hiding), assertz(hiding(Name, Arity)), fail ; true ),
    ( member(Name/Arity, Tabled), assertz(is_tabled(Name, Arity)), fail ; true ).

forget(Name/Arity) :-
    functor(Head, Name, Arity), stored(Head, Stored), retractall(Stored), retractall(written(_, Head, _)).

add_clauses([]).
add_clauses([Clause|Clauses]) :- compiled(Clause, _, Compiled), assertz(Compiled), add_clauses(Clauses).

% The body keeps `clause/2` and `retract/1` from taking these for the base's own.
add_imports([]).
add_imports([Fact|Facts]) :-
    stored(Fact, Stored), indexable(Stored, Head, true, Body), assertz((Head :- imported, Body)), add_imports(Facts).

imported.

remove_facts([]).
remove_facts([Fact|Facts]) :- own_clause(Fact, true, Compiled), retract(Compiled), !, remove_facts(Facts).

search(Goal, Wanted, Inferences, Cells) :-
    bb_put(wanted, Wanted), bb_put(cells, Cells), bb_put(raised, none),
    retractall(succeeded(_)),
    forget_tables,
    tell(start),
    (   catch(call_with_inference_limit(answers(Goal), Inferences, Result), Ball, uncaught(Ball))
    ->  ( Result == inference_limit_exceeded -> nl, tell(too_long) ; true )
    ;   tell(exhausted)
    ).

answers(Goal) :-
    solve(Goal), tell(answer(Goal)),
    bb_get(wanted, Wanted), Left is Wanted - 1, bb_put(wanted, Left), Left =:= 0, !.

uncaught(Ball) :- ( Ball == '$stop' -> true ; is_acyclic(Ball) -> tell(thrown(Ball)) ; tell(cyclic) ).

tell(Message) :-
    (   is_acyclic(Message)
    ->  '$inference_count'(Count),
        write_term(told(Count, Message), [quoted(true), ignore_ops(true)]), nl, flush_output
    ;   stop(cyclic)
    ).

% `acyclic_term/1` corrupts the lists of characters in its argument, so it gets a copy.
is_acyclic(Term) :- \+ \+ ( copy_term_nat(Term, Copy), acyclic_term(Copy) ).

% Ends the search with an error that no program can catch.
stop(Reason) :- tell(Reason), throw('$stop').

% Has the built-in solver run a goal. Constraints stay here, and wake when a solution is unified with the goal.
ask_solver(Goal) :-
    tell(question(Goal)), read_reply(Reply),
    (   Reply = solutions(Solutions) -> ( Solutions = [Only] -> Goal = Only ; member(Goal, Solutions) )
    ;   Reply = thrown(Ball) -> throw(Ball)
    ;   throw('$stop')
    ).

% `read_term/2` loses characters on this kind of stream, so a reply comes after its length.
read_reply(Reply) :-
    get_n_chars(user_input, 12, Digits), number_chars(Length, Digits),
    get_n_chars(user_input, Length, Text), read_from_chars(Text, Reply).

next_serial(Serial) :- bb_get(serial, Serial), Next is Serial + 1, bb_put(serial, Next).

