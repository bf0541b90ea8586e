% Lists by position, by size and as sets, and lists of pairs.

append(Lists, Whole) :- '$must_be'(list, Lists), '$append_all'(Lists, Whole).

'$append_all'([], []).
'$append_all'([List|Lists], Whole) :- append(List, Rest, Whole), '$append_all'(Lists, Rest).

nth0(Index, List, Item) :- '$may_be'(natural, Index), '$nth'(Index, 0, List, Item).
nth1(Index, List, Item) :- '$may_be'(natural, Index), '$nth'(Index, 1, List, Item).
nth0(Index, List, Item, Rest) :- '$may_be'(natural, Index), '$nth'(Index, 0, List, Item, Rest).
nth1(Index, List, Item, Rest) :- '$may_be'(natural, Index), '$nth'(Index, 1, List, Item, Rest).

'$nth'(Index, Here, [First|Later], Item) :-
    (   var(Index) -> '$each_nth'(Later, First, Here, Index, Item)
    ;   Index =:= Here -> Item = First
    ;   Index > Here, Next is Here + 1, '$nth'(Index, Next, Later, Item)
    ).

'$each_nth'(_, Item, Index, Index, Item).
'$each_nth'([First|Later], _, Here, Index, Item) :- Next is Here + 1, '$each_nth'(Later, First, Next, Index, Item).

'$nth'(Index, Here, List, Item, Rest) :- Index == Here, !, List = [Item|Rest].
'$nth'(Index, Index, [Item|Rest], Item, Rest).
'$nth'(Index, Here, [Other|Later], Item, [Other|Rest]) :-
    ( var(Index) -> true ; Index > Here ), Next is Here + 1, '$nth'(Index, Next, Later, Item, Rest).

same_length([], []).
same_length([_|Some], [_|Others]) :- same_length(Some, Others).

selectchk(Item, List, Rest) :- select(Item, List, Found), !, Rest = Found.

select(Old, [Old|Rest], New, [New|Rest]).
select(Old, [Other|Before], New, [Other|After]) :- select(Old, Before, New, After).

sum_list(List, Sum) :- '$sum'(List, 0, Sum).

max_list([First|Rest], Most) :- Known is First, '$largest'(Rest, Known, Most).

'$largest'([], Most, Most).
'$largest'([Number|Rest], Known, Most) :- Next is max(Known, Number), '$largest'(Rest, Next, Most).

min_list([First|Rest], Least) :- Known is First, '$smallest'(Rest, Known, Least).

'$smallest'([], Least, Least).
'$smallest'([Number|Rest], Known, Least) :- Next is min(Known, Number), '$smallest'(Rest, Next, Least).

max_member(Most, List) :- sort(0, @>=, List, [Most|_]).
min_member(Least, List) :- sort(0, @=<, List, [Least|_]).

list_to_set(List, Set) :-
    '$must_be'(list, List), '$number_items'(List, 0, Numbered),
    sort(1, @<, Numbered, Distinct), sort(2, @<, Distinct, Ordered), pairs_keys(Ordered, Set).

'$number_items'([], _, []).
'$number_items'([Item|Items], Here, [Item-Here|Pairs]) :- Next is Here + 1, '$number_items'(Items, Next, Pairs).

subtract([], _, []).
subtract([Item|Items], Unwanted, Kept) :-
    ( memberchk(Item, Unwanted) -> Kept = Rest ; Kept = [Item|Rest] ), subtract(Items, Unwanted, Rest).

intersection([], _, []).
intersection([Item|Items], Others, Both) :-
    ( memberchk(Item, Others) -> Both = [Item|Rest] ; Both = Rest ), intersection(Items, Others, Rest).

union(Some, Others, All) :- subtract(Some, Others, Own), append(Own, Others, All).

subset([], _).
subset([Item|Items], Set) :- memberchk(Item, Set), subset(Items, Set).

pairs_keys_values([], [], []).
pairs_keys_values([Key-Value|Pairs], [Key|Keys], [Value|Values]) :- pairs_keys_values(Pairs, Keys, Values).

pairs_keys(Pairs, Keys) :- pairs_keys_values(Pairs, Keys, _).
pairs_values(Pairs, Values) :- pairs_keys_values(Pairs, _, Values).
