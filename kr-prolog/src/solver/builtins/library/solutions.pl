% All solutions of a goal.

findall(Template, Goal, Solutions) :-
    '$may_be'(list, Solutions), '$open_bag', ( call(Goal), '$bag'(Template), fail ; '$close_bag'(Solutions) ).

findall(Template, Goal, Solutions, Tail) :- findall(Template, Goal, Found), append(Found, Tail, Solutions).

aggregate_all(Kind, Goal, Result) :- '$must_be'(callable, Kind), '$aggregate'(Kind, Goal, Found), Result = Found.

'$aggregate'(count, Goal, Count) :- !, findall([], Goal, All), length(All, Count).
'$aggregate'(sum(Value), Goal, Sum) :- !, findall(Value, Goal, All), '$sum'(All, 0, Sum).
'$aggregate'(max(Value), Goal, Most) :- !, findall(Value, Goal, All), max_list(All, Most).
'$aggregate'(min(Value), Goal, Least) :- !, findall(Value, Goal, All), min_list(All, Least).
'$aggregate'(max(Value, Witness), Goal, max(Most, Its)) :- !, '$best'(@>=, Value-Witness, Goal, Most-Its).
'$aggregate'(min(Value, Witness), Goal, min(Least, Its)) :- !, '$best'(@=<, Value-Witness, Goal, Least-Its).
'$aggregate'(bag(Template), Goal, Bag) :- !, findall(Template, Goal, Bag).
'$aggregate'(set(Template), Goal, Set) :- !, findall(Template, Goal, Bag), sort(Bag, Set).
'$aggregate'(Kind, _, _) :- throw(error(domain_error(aggregation, Kind), _)).

'$best'(Order, Value-Witness, Goal, Best) :-
    findall(Number-Witness, (Goal, Number is Value), All), sort(1, Order, All, [Best|_]).

setof(Template, Goal, Set) :- '$may_be'(list, Set), bagof(Template, Goal, Bag), sort(Bag, Set).

bagof(Template, Quantified, Bag) :-
    '$may_be'(list, Bag), '$unquantified'(Quantified, Goal, Template, Bound),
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
