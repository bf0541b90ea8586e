% The predicates on atoms that can have several solutions.

atom_concat(Front, Back, Whole) :-
    '$may_be'(atom, Front), '$may_be'(atom, Back), '$may_be'(atom, Whole),
    (   var(Whole) -> atomic_list_concat([Front, Back], Whole)
    ;   nonvar(Back) -> sub_atom(Whole, Length, _, 0, Back), sub_atom(Whole, 0, Length, _, Front)
    ;   sub_atom(Whole, 0, Length, _, Front), sub_atom(Whole, Length, _, 0, Back)
    ).

sub_atom(Atom, Before, Length, After, Part) :-
    '$must_be'(atom, Atom), '$may_be'(atom, Part),
    '$may_be'(natural, Before), '$may_be'(natural, Length), '$may_be'(natural, After),
    atom_length(Atom, Total),
    ( var(Part) -> true ; atom_length(Part, Length) ),
    (   nonvar(Part), var(Before), var(After)
    ->  '$occurrences'(Atom, Part, Starts), member(Before, Starts), After is Total - Before - Length
    ;   '$three_parts'(Total, Before, Length, After), '$slice'(Atom, Before, Length, Part)
    ).

'$three_parts'(Total, Before, Length, After) :-
    (   nonvar(Before) -> Rest is Total - Before, '$two_parts'(Rest, Length, After)
    ;   nonvar(Length) -> Rest is Total - Length, '$two_parts'(Rest, Before, After)
    ;   nonvar(After) -> Rest is Total - After, '$two_parts'(Rest, Before, Length)
    ;   between(0, Total, Before), '$three_parts'(Total, Before, Length, After)
    ).

'$two_parts'(Total, First, Second) :-
    (   var(First), nonvar(Second) -> First is Total - Second, First >= 0
    ;   between(0, Total, First), Second is Total - First
    ).
