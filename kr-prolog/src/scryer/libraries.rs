//! What programs may use of Scryer. Whatever is not listed here cannot be reached.
//!
//! A predicate is written `name/arity`, or `name(modes)` if it calls an argument. A mode is `?` for data, a digit for a
//! goal that gets so many further arguments, `^` for a goal with quantifiers, `g` for the body of a grammar rule, and
//! `c` for a clause.

use std::sync::LazyLock;

use crate::hashing::{FastMap, FastSet};
use crate::syntax::Associativity::{self, Fx, Fy, Xfx, Xfy, Yfx};
use crate::syntax::{Node, Operator};
use crate::{Functor, Symbol};

/// A library that `use_module` may name.
#[derive(Debug, PartialEq, Eq)]
pub struct Library {
    pub(super) name: &'static str,
    /// Whether its goals leave constraints on variables.
    pub(super) constrains: bool,
    operators: &'static [(u16, Associativity, &'static str)],
    predicates: &'static str,
}

const fn plain(name: &'static str, predicates: &'static str) -> Library {
    Library { name, constrains: false, operators: &[], predicates }
}

const fn constraints(name: &'static str, predicates: &'static str) -> Library {
    Library { constrains: true, ..plain(name, predicates) }
}

pub(super) static LIBRARIES: [Library; 17] = [
    plain(
        "assoc",
        "empty_assoc/1 is_assoc/1 assoc_to_list/2 assoc_to_keys/2 assoc_to_values/2 gen_assoc/3 get_assoc/3 \
         get_assoc/5 list_to_assoc/2 map_assoc(1?) map_assoc(2??) max_assoc/3 min_assoc/3 ord_list_to_assoc/2 \
         put_assoc/4 del_assoc/4 del_min_assoc/4 del_max_assoc/4",
    ),
    plain("between", "between/3 gen_int/1 gen_nat/1 numlist/2 repeat/1"),
    Library {
        operators: &[(300, Fy, "~"), (500, Yfx, "#")],
        ..constraints("clpb", "sat/1 taut/2 labeling/1 sat_count/2 weighted_maximum/3")
    },
    Library {
        operators: &[
            (760, Yfx, "#<==>"),
            (750, Xfy, "#==>"),
            (750, Yfx, "#<=="),
            (740, Yfx, r"#\/"),
            (730, Yfx, r"#\"),
            (720, Yfx, r"#/\"),
            (710, Fy, r"#\"),
            (700, Xfx, r"#> #< #>= #=< #= #\= in ins"),
            (450, Xfx, ".."),
            (150, Fx, "#"),
        ],
        ..constraints(
            "clpz",
            r"#>/2 #</2 #>=/2 #=</2 #=/2 #\=/2 #\/1 #<==>/2 #==>/2 #<==/2 #\//2 #\/2 #/\/2 in/2 ins/2 all_different/1
              all_distinct/1 nvalue/2 sum/3 scalar_product/4 tuples_in/2 labeling/2 label/1 indomain/1 lex_chain/1
              serialized/2 global_cardinality/2 global_cardinality/3 circuit/1 cumulative/1 cumulative/2 disjoint2/1
              element/3 automaton/3 automaton/8 zcompare/3 chain/2 fd_var/1 fd_inf/2 fd_sup/2 fd_size/2 fd_dom/2
              clpz_t/2 #=/3 #</3",
        )
    },
    plain("dcgs", "seq/3 seqq/3 .../2"),
    constraints("dif", "dif/2"),
    constraints("freeze", "freeze(?0)"),
    plain("iso_ext", "copy_term/3 copy_term_nat/2"),
    Library {
        operators: &[(201, Xfx, r"+\")],
        ..plain(
            "lambda",
            r"^(?0?) ^(?1??) ^(?2???) ^(?3????) \(0) \(1?) \(2??) \(3???) \(4????)
              +\(?0) +\(?1?) +\(?2??) +\(?3???) +\(?4????)",
        )
    },
    plain(
        "lists",
        "append/2 foldl(3???) foldl(4????) maplist(1?) maplist(2??) maplist(3???) maplist(4????) maplist(5?????) \
         same_length/2 nth0/3 nth0/4 nth1/3 nth1/4 sum_list/2 transpose/2 list_to_set/2 list_max/2 list_min/2",
    ),
    plain(
        "ordsets",
        "is_ordset/1 list_to_ord_set/2 ord_add_element/3 ord_del_element/3 ord_selectchk/3 ord_intersect/2 \
         ord_intersect/3 ord_intersection/2 ord_intersection/3 ord_intersection/4 ord_disjoint/2 ord_subtract/3 \
         ord_union/2 ord_union/3 ord_union/4 ord_subset/2 ord_empty/1 ord_memberchk/2 ord_symdiff/3 ord_seteq/2",
    ),
    plain("pairs", "pairs_keys_values/3 pairs_keys/2 pairs_values/2 group_pairs_by_key/2 map_list_to_pairs(2??)"),
    plain(
        "queues",
        "queue/1 queue/2 queue_head/3 queue_head_list/3 queue_last/3 queue_last_list/3 list_queue/2 queue_length/2",
    ),
    constraints(
        "reif",
        "if_(100) =/3 ,(11?) ;(11?) cond_t(10?) dif/3 memberd_t/3 tfilter(2??) tmember(2?) tmember_t(2??) \
         tpartition(2???)",
    ),
    plain("tabling", ""),
    plain(
        "ugraphs",
        "add_edges/3 add_vertices/3 complement/2 compose/3 del_edges/3 del_vertices/3 edges/2 neighbors/3 \
         neighbours/3 reachable/3 top_sort/2 top_sort/3 transitive_closure/2 transpose_ugraph/2 vertices/2 \
         vertices_edges_to_ugraph/3 ugraph_union/3 connect_ugraph/3",
    ),
    constraints("when", "when(?0)"),
];

/// The solver's predicates that call their arguments or look at the base. `engine/builtins.pl` defines them again.
const CALLING: &str = r",(00) ;(00) ->(00) *->(00) \+(0) not(0) once(0) ignore(0) time(0) ^(?0) forall(00) catch(0?0)
    call(0) call(1?) call(2??) call(3???) call(4????) call(5?????) call(6??????) call(7???????)
    findall(?0?) findall(?0??) bagof(?^?) setof(?^?) aggregate_all(?0?) phrase(g?) phrase(g??)
    maplist(1?) maplist(2??) maplist(3???) maplist(4????) foldl(3???) foldl(4????)
    include(1??) exclude(1??) partition(1???) predsort(3??)
    assert(c) asserta(c) assertz(c) retract(c) retractall(c) clause(c?)";

/// Built-ins of Scryer that reach outside the base. No call could get to them, but one that tries deserves a message.
const REFUSED: &str = ":/2 open/3 open/4 close/1 close/2 halt/0 halt/1 consult/1 use_module/1 use_module/2 load/1 \
    ensure_loaded/1 shell/1 shell/2 initialization/1 read/1 read/2 read_term/2 read_term/3 get_char/1 get_char/2 \
    set_input/1 set_output/1 current_input/1 current_output/1 set_prolog_flag/2 expand_term/2 expand_goal/3 \
    term_expansion/2 goal_expansion/2 bb_put/2 bb_b_put/2 bb_get/2 random_labeling/2 abolish/1 current_predicate/1 \
    op/3 current_op/3";

static CALLING_MODES: LazyLock<FastMap<Functor, &'static str>> = LazyLock::new(|| entries(CALLING).collect());

static EXPORTS: LazyLock<FastMap<Functor, (&'static Library, &'static str)>> = LazyLock::new(|| {
    let exports = |library: &'static Library| entries(library.predicates).map(move |it| (it.0, (library, it.1)));
    LIBRARIES.iter().flat_map(exports).collect()
});

static REFUSED_SET: LazyLock<FastSet<Functor>> = LazyLock::new(|| entries(REFUSED).map(|it| it.0).collect());

impl Library {
    pub(super) fn named(name: &str) -> Option<&'static Library> {
        LIBRARIES.iter().find(|library| library.name == name)
    }

    /// The library that a directive imports, if it is such a directive and the library is allowed.
    pub fn imported_by(directive: &Node) -> Option<&'static Library> {
        let (name, [file] | [file, _]) = directive.functor()? else { return None };
        let (folder, [library]) = file.functor()? else { return None };
        let (library, []) = library.functor()? else { return None };
        Library::named(&library.text()).filter(|_| name.text() == "use_module" && folder.text() == "library")
    }

    pub fn predicates(&self) -> impl Iterator<Item = Functor> {
        entries(self.predicates).map(|(predicate, _)| predicate)
    }

    pub(crate) fn operators(&self) -> impl Iterator<Item = (Symbol, Operator)> {
        self.operators.iter().flat_map(|&(priority, associativity, names)| {
            names.split(' ').map(move |name| (Symbol::new(name), Operator { priority, associativity }))
        })
    }
}

/// The library that has a predicate, and the modes of its arguments if it calls any.
pub(super) fn export(predicate: Functor) -> Option<(&'static Library, &'static str)> {
    EXPORTS.get(&predicate).copied()
}

pub(super) fn calling_modes(predicate: Functor) -> Option<&'static str> {
    CALLING_MODES.get(&predicate).copied()
}

pub(super) fn is_refused(predicate: Functor) -> bool {
    REFUSED_SET.contains(&predicate) || predicate.name.text().starts_with('$')
}

#[cfg(feature = "scryer")]
pub(super) fn refused() -> impl Iterator<Item = Functor> {
    entries(REFUSED).map(|(predicate, _)| predicate)
}

pub(super) fn entries(list: &'static str) -> impl Iterator<Item = (Functor, &'static str)> {
    list.split_whitespace().filter_map(|entry| match entry.strip_suffix(')') {
        Some(entry) => entry.split_once('(').map(|(name, modes)| (Functor::new(Symbol::new(name), modes.len()), modes)),
        None => {
            let (name, arity) = entry.rsplit_once('/')?;
            Some((Functor::new(Symbol::new(name), arity.parse().ok()?), ""))
        }
    })
}
