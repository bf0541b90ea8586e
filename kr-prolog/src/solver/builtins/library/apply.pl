% Predicates that call a goal on the items of lists.

maplist(_, []).
maplist(Goal, [A|As]) :- call(Goal, A), maplist(Goal, As).

maplist(_, [], []).
maplist(Goal, [A|As], [B|Bs]) :- call(Goal, A, B), maplist(Goal, As, Bs).

maplist(_, [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs]) :- call(Goal, A, B, C), maplist(Goal, As, Bs, Cs).

maplist(_, [], [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds]) :- call(Goal, A, B, C, D), maplist(Goal, As, Bs, Cs, Ds).

foldl(_, [], Result, Result).
foldl(Goal, [A|As], Known, Result) :- call(Goal, A, Known, Next), foldl(Goal, As, Next, Result).

foldl(_, [], [], Result, Result).
foldl(Goal, [A|As], [B|Bs], Known, Result) :- call(Goal, A, B, Known, Next), foldl(Goal, As, Bs, Next, Result).

include(Goal, List, Included) :- partition(Goal, List, Included, _).
exclude(Goal, List, Excluded) :- partition(Goal, List, _, Excluded).

partition(_, [], [], []).
partition(Goal, [Item|Items], Included, Excluded) :-
    ( call(Goal, Item) -> Included = [Item|In], Excluded = Out ; Included = In, Excluded = [Item|Out] ),
    partition(Goal, Items, In, Out).

predsort(Goal, List, Sorted) :-
    '$must_be'(list, List), length(List, Length), '$sort_front'(Length, Goal, List, _, Found), !, Sorted = Found.

'$sort_front'(0, _, Rest, Rest, []) :- !.
'$sort_front'(1, _, [Item|Rest], Rest, [Item]) :- !.
'$sort_front'(Length, Goal, List, Rest, Sorted) :-
    Half is Length >> 1, Others is Length - Half,
    '$sort_front'(Half, Goal, List, Back, Left), '$sort_front'(Others, Goal, Back, Rest, Right),
    '$merge'(Left, Right, Goal, Sorted).

'$merge'([], Right, _, Right) :- !.
'$merge'(Left, [], _, Left) :- !.
'$merge'([A|As], [B|Bs], Goal, Merged) :-
    call(Goal, Order, A, B), !,
    (   Order == (<) -> Merged = [A|Rest], '$merge'(As, [B|Bs], Goal, Rest)
    ;   Order == (>) -> Merged = [B|Rest], '$merge'([A|As], Bs, Goal, Rest)
    ;   Order == (=), '$merge'([A|As], Bs, Goal, Merged)
    ).

phrase(Body, List) :- phrase(Body, List, []).

phrase(Body, List, Rest) :-
    '$must_be'(callable, Body), '$may_be'(list, List), '$may_be'(list, Rest),
    '$grammar_goal'(Body, List, Rest, Goal), call(Goal).
