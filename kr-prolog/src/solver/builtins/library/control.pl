% Control.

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
once(Goal) :- call(Goal), !.
ignore(Goal) :- ( call(Goal) -> true ; true ).
forall(Condition, Action) :- \+ ( call(Condition), \+ call(Action) ).
time(Goal) :- call(Goal).
'^'(_, Goal) :- call(Goal).

repeat.
repeat :- repeat.

catch(Goal, Catcher, Recovery) :-
    (   '$enter_catch'(Exited), call(Goal), '$leave_catch'(Exited)
    ;   '$caught'(Ball), ( Ball = Catcher -> call(Recovery) ; throw(Ball) )
    ).

retractall(Head) :- ( retract((Head :- _)), fail ; true ).
