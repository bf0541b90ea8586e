% A goal that Scryer runs. The facts that it may need from other bases are listed first.

'$foreign'(Goal) :-
    '$needed_imports'(Goal, Patterns),
    '$open_bag', ( member(Pattern, Patterns), '$import'(Pattern), '$bag'(Pattern), fail ; '$close_bag'(Facts) ),
    '$open_search'(Goal, Facts, Search),
    '$foreign_answers'(Search, Goal).

'$foreign_answers'(Search, Goal) :-
    '$next_event'(Search, Event),
    (   Event = change(Change) -> ( call(Change) -> true ; true ), '$foreign_answers'(Search, Goal)
    ;   ( Event = answer(Goal) ; '$foreign_answers'(Search, Goal) )
    ).
