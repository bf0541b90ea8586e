% Tables last for one search, so that neither its answers nor its cost depend on the searches before it.

:- use_module(library(gensym)).

% Scryer's `abolish_all_tables/0` leaves tabling unusable, so this sets up what its first use does.
forget_tables :-
    trie:trie_new(Trie), table_link_manager:put_atts(Link, trie_table_link(Trie)),
    bb_put(trie_table_link, Link), bb_put(trie_table_link_initialized, []),
    bb_put(table_leader, []),
    reset_gensym(table).

call_tabled(Goal) :- ( start_tabling(user:Goal, user:Goal), raise_noted ; raise_noted, fail ).

raise_noted :- bb_get(raised, Raised), ( Raised = ball(Ball) -> throw(Ball) ; true ).

