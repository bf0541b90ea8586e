% Counting, and looking at the database, the operators and the flags.

between(Low, High, Number) :-
    '$must_be'(integer, Low), '$may_be'(integer, Number),
    (   ( High == inf ; High == infinite ) -> ( var(Number) -> '$between'(Low, High, Number) ; Number >= Low )
    ;   '$must_be'(integer, High),
        ( var(Number) -> Low =< High, '$between'(Low, High, Number) ; Number >= Low, Number =< High )
    ).

'$between'(High, High, Number) :- !, Number = High.
'$between'(Low, _, Low).
'$between'(Low, High, Number) :- Next is Low + 1, '$between'(Next, High, Number).

succ(Before, After) :-
    '$may_be'(natural, Before), '$may_be'(natural, After),
    ( nonvar(Before) -> After is Before + 1 ; '$must_be'(integer, After), After > 0, Before is After - 1 ).

plus(First, Second, Sum) :-
    '$may_be'(number, First), '$may_be'(number, Second), '$may_be'(number, Sum),
    ( var(First) -> First is Sum - Second ; var(Second) -> Second is Sum - First ; Sum is First + Second ).

subsumes_term(General, Specific) :-
    \+ \+ ( term_variables(Specific, Before), unify_with_occurs_check(General, Specific),
            term_variables(Before, After), Before == After ).

abolish(Indicator) :-
    '$must_be'(indicator, Indicator), Indicator = Name/Arity,
    '$must_be'(atom, Name), '$must_be'(natural, Arity), functor(Head, Name, Arity), retractall(Head).

current_predicate(Indicator) :-
    '$may_be'(indicator, Indicator),
    (   Indicator = Name/Arity, ( var(Name) ; atom(Name) ), ( var(Arity) ; integer(Arity), Arity >= 0 )
    ->  '$predicates'(Name, Arity, All), member(Indicator, All)
    ;   throw(error(type_error(predicate_indicator, Indicator), _))
    ).

current_op(Priority, Type, Name) :- '$operators'(Priority, Type, Name, All), member(op(Priority, Type, Name), All).

current_prolog_flag(Flag, Value) :-
    '$may_be'(atom, Flag), member(Flag-Value, [bounded-false, double_quotes-codes, max_arity-65535,
        integer_rounding_function-toward_zero, unknown-fail]).
