% Tables last for one search, so that neither its answers nor its cost depend on the searches before it.

:- use_module(library(gensym)).

% Scryer's `abolish_all_tables/0` leaves tabling unusable, so this sets up what its first use does.
forget_tables :-
    new_link(Link), bb_put(trie_table_link, Link), bb_put(trie_table_link_initialized, []),
    bb_put(table_leader, []),
    reset_gensym(table),
    bb_put(deepest_level, 0), bb_b_put(calls_apart, []), bb_b_put(surroundings, outside).

new_link(Link) :- trie:trie_new(Trie), table_link_manager:put_atts(Link, trie_table_link(Trie)).

% While a table is being filled, Scryer makes a tabled call fail, and resumes what follows it for each answer later.
% A negation, a cut or a `findall/3` would take that for the truth, so a call that they enclose is evaluated apart.
call_tabled(Goal) :-
    bb_get(surroundings, Surroundings),
    ( call_tabled(Surroundings, Goal), raise_noted ; raise_noted, fail ).

call_tabled(open, Goal) :- start_tabling(user:Goal, user:Goal).
call_tabled(outside, Goal) :-
    bb_b_put(surroundings, open), start_tabling(user:Goal, user:Goal), bb_b_put(surroundings, outside).
call_tabled(enclosed, Goal) :-
    copy_term_nat(Goal, Call), bb_get(calls_apart, Calls),
    (   member(Outer, Calls), subsumes_term(Outer, Call), subsumes_term(Call, Outer)
    ->  noted(throw(error(system_error('a tabled call depends on itself through a negation, a cut or the like'), _)))
    ;   answers_apart(Call, Calls, Answers), member(Goal, Answers)
    ).

enclose(Surroundings) :-
    bb_get(surroundings, Surroundings), ( Surroundings == open -> bb_b_put(surroundings, enclosed) ; true ).

reopen(Surroundings) :- ( Surroundings == open -> bb_b_put(surroundings, open) ; true ).

% Each level of such calls has tables of its own, which are complete whenever a call returns, and serve the next one.
answers_apart(Call, Calls, Answers) :-
    length([Call|Calls], Level), number_chars(Level, Digits), atom_chars(Key, [l, e, v, e, l|Digits]),
    bb_get(deepest_level, Deepest),
    ( Level > Deepest -> bb_put(deepest_level, Level), new_link(Link) ; bb_get(Key, Link) ),
    bb_get(trie_table_link, OuterLink), bb_get(table_global_worklist, OuterWork),
    global_worklist:put_atts(NoWork, table_global_worklist([])),
    bb_put(trie_table_link, Link), bb_put(table_global_worklist, NoWork),
    copy_term(Call, Goal),
    findall(Goal, lead(Goal, [Call|Calls]), Answers),
    bb_get(trie_table_link, Filled), bb_put(Key, Filled),
    bb_put(trie_table_link, OuterLink), bb_put(table_global_worklist, OuterWork).

% Backtracking undoes all that is set here.
lead(Goal, Calls) :-
    bb_b_put(calls_apart, Calls), bb_b_put(surroundings, open), bb_b_put(table_leader, []),
    table_datastructure:reset_newly_created_table_identifiers,
    start_tabling(user:Goal, user:Goal).

raise_noted :- bb_get(raised, Raised), ( Raised = ball(Ball) -> throw(Ball) ; true ).
