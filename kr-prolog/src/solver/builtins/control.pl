% Control and all-solutions predicates. Goals written here go to the library, and those passed in go to the program.

% Runs a control construct that was built at run time. A cut goes back to the barrier.
'$control'(Goal, _) :- var(Goal), !, call(Goal).
'$control'((First, Second), Barrier) :- !, '$control'(First, Barrier), '$control'(Second, Barrier).
'$control'((Left ; Right), Barrier) :- !, '$either'(Left, Right, Barrier).
'$control'((If -> Then), Barrier) :- !, ( call(If) -> '$control'(Then, Barrier) ).
'$control'((If *-> Then), Barrier) :- !, call(If), '$control'(Then, Barrier).
'$control'(!, Barrier) :- !, '$cut'(Barrier).
'$control'(Goal, _) :- call(Goal).

'$either'(Left, Else, Barrier) :- nonvar(Left), Left = (If -> Then), !,
    ( call(If) -> '$control'(Then, Barrier) ; '$control'(Else, Barrier) ).
'$either'(Left, Else, Barrier) :- nonvar(Left), Left = (If *-> Then), !,
    ( call(If) *-> '$control'(Then, Barrier) ; '$control'(Else, Barrier) ).
'$either'(Left, Right, Barrier) :- ( '$control'(Left, Barrier) ; '$control'(Right, Barrier) ).

not(Goal) :- \+ call(Goal).
'\\+'(Goal) :- \+ call(Goal).
time(Goal) :- call(Goal).
'^'(_, Goal) :- call(Goal).

catch(Goal, Catcher, Recovery) :-
    (   '$enter_catch'(Exited), call(Goal), '$leave_catch'(Exited)
    ;   '$caught'(Ball), ( Ball = Catcher -> call(Recovery) ; throw(Ball) )
    ).

retractall(Head) :- ( retract((Head :- _)), fail ; true ).

findall(Template, Goal, Solutions) :-
    '$open_bag', ( call(Goal), '$bag'(Template), fail ; '$close_bag'(Solutions) ).

setof(Template, Goal, Set) :- bagof(Template, Goal, Bag), sort(Bag, Set).

bagof(Template, Quantified, Bag) :-
    '$unquantified'(Quantified, Goal, Template, Bound),
    term_variables(Bound, Local), term_variables(Local-Goal, All), append(Local, Free, All),
    (   Free == []
    ->  findall(Template, Goal, Bag), Bag \== []
    ;   findall(Free-Template, Goal, Pairs), '$align_witnesses'(Pairs, _), keysort(Pairs, Sorted),
        '$group'(Sorted, Free, Bag)
    ).

'$unquantified'(Quantified, Goal, Known, Bound) :- nonvar(Quantified), Quantified = Local^Inner, !,
    '$unquantified'(Inner, Goal, Local-Known, Bound).
'$unquantified'(Goal, Goal, Bound, Bound).

% Gives all witnesses the same variables in the same order, so that variants become identical.
'$align_witnesses'([], _).
'$align_witnesses'([Witness-_|Pairs], Shared) :-
    term_variables(Witness, Own), append(Own, _, Shared), '$align_witnesses'(Pairs, Shared).

'$group'([Witness-Item|Pairs], Free, Bag) :-
    '$same_witness'(Pairs, Witness, Items, Others),
    (   Others == []
    ->  Free = Witness, Bag = [Item|Items]
    ;   ( Free = Witness, Bag = [Item|Items] ; '$group'(Others, Free, Bag) )
    ).

'$same_witness'([Next-Item|Pairs], Witness, [Item|Items], Others) :- Next == Witness, !,
    '$same_witness'(Pairs, Witness, Items, Others).
'$same_witness'(Others, _, [], Others).

'$must_be_integer'(Value) :- integer(Value), !.
'$must_be_integer'(Value) :- var(Value), !, throw(error(instantiation_error, _)).
'$must_be_integer'(Value) :- throw(error(type_error(integer, Value), _)).

