% The list library.

member(Item, [First|Rest]) :- '$member'(Rest, Item, First).

% Looking one item ahead leaves no choice point at the last one.
'$member'(_, Item, Item).
'$member'([Next|Rest], Item, _) :- '$member'(Rest, Item, Next).

memberchk(Item, List) :- member(Item, List), !.

append([], List, List).
append([Item|Front], Back, [Item|Whole]) :- append(Front, Back, Whole).

length(List, Length) :-
    '$skip_list'(List, Known, Rest),
    ( var(Length) -> true ; '$must_be'(natural, Length) ),
    (   Rest == [] -> Length = Known
    ;   var(Rest), var(Length) -> '$any_length'(Rest, Known, Length)
    ;   var(Rest), Length >= Known, Missing is Length - Known, '$fresh_list'(Missing, Rest)
    ).

'$any_length'([], Length, Length).
'$any_length'([_|Rest], Known, Length) :- Next is Known + 1, '$any_length'(Rest, Next, Length).

'$fresh_list'(0, List) :- !, List = [].
'$fresh_list'(Length, [_|Rest]) :- Next is Length - 1, '$fresh_list'(Next, Rest).

reverse(List, Reversed) :- '$reverse'(List, [], Reversed).

'$reverse'([], Reversed, Reversed).
'$reverse'([Item|Rest], Done, Reversed) :- '$reverse'(Rest, [Item|Done], Reversed).

last([First|Rest], Last) :- '$last'(Rest, First, Last).

'$last'([], Last, Last).
'$last'([Next|Rest], _, Last) :- '$last'(Rest, Next, Last).

delete([], _, []).
delete([Item|Rest], Unwanted, Kept) :-
    ( Item \= Unwanted -> Kept = [Item|Others] ; Kept = Others ), delete(Rest, Unwanted, Others).

select(Item, [Item|Rest], Rest).
select(Item, [Other|Rest], [Other|Others]) :- select(Item, Rest, Others).

sumlist(List, Sum) :- '$sum'(List, 0, Sum).

'$sum'([], Sum, Sum).
'$sum'([Number|Rest], Known, Sum) :- Next is Known + Number, '$sum'(Rest, Next, Sum).

numlist(Low, High, List) :-
    '$must_be'(integer, Low), '$must_be'(integer, High), Low =< High, '$count_up'(Low, High, List).

'$count_up'(High, High, List) :- !, List = [High].
'$count_up'(Low, High, [Low|Rest]) :- Next is Low + 1, '$count_up'(Next, High, Rest).

permutation(List, Permuted) :-
    ( is_list(Permuted) -> length(Permuted, Length), length(List, Length) ; length(List, Length), length(Permuted, Length) ),
    '$permute'(List, Permuted).

'$permute'([], []).
'$permute'(List, [Item|Permuted]) :- select(Item, List, Rest), '$permute'(Rest, Permuted).

flatten(Nested, Flat) :- '$flatten'(Nested, [], Found), Flat = Found.

'$flatten'(Item, Tail, [Item|Tail]) :- var(Item), !.
'$flatten'([], Tail, Tail) :- !.
'$flatten'([First|Rest], Tail, Flat) :- !, '$flatten'(First, Middle, Flat), '$flatten'(Rest, Tail, Middle).
'$flatten'(Item, Tail, [Item|Tail]).

nextto(First, Second, [First, Second|_]).
nextto(First, Second, [_|Rest]) :- nextto(First, Second, Rest).
