import copy
import math
import pickle
from fractions import Fraction

import pytest
from conatus import Term, Variable, parse

X = Variable("X")
WRITTEN = [
    ("-7", -7),
    ("0.1", 0.1),
    ('"ann"', "ann"),
    ("ann", Term("ann")),
    ("[1,[]]", [1, []]),
    ("~at(1,2)", Term("~at", 1, 2)),
    ("home::at(1)", Term("home::at", 1)),
    ("'Odd name'(1)", Term("Odd name", 1, quoted=True)),
    ("hot[b,a]", Term("hot", annotations=[Term("a"), Term("b")])),
    ("same(X,X)", Term("same", X, X)),
    ("[1|X]", Term(".", 1, X, quoted=True)),
    ("X", X),
]


def through(value):
    return Term("box", value).arguments[0]


@pytest.mark.parametrize(("text", "value"), WRITTEN)
def test_text_and_constructors_agree(text, value):
    assert (parse(text), type(parse(text))) == (value, type(value))
    assert eval(repr(value)) == value


@pytest.mark.parametrize(
    "value",
    [
        *(2**63 - 1, 2**63, -(2**63), -(2**63) - 1, pytest.param(-(7**9000), id="huge")),
        *(0.1 + 0.2, 5e-324, math.inf, -math.inf),
        *("", "[]", 'a "b" \\', "nul\0", "é😀"),
        *(Term("", quoted=True), parse("{+!go(X) : a <- b}"), parse("p[a|X]"), parse("X::p"), Variable()),
        *(value for _, value in WRITTEN),
    ],
)
def test_values_come_back_as_they_were(value):
    assert (through(value), type(through(value))) == (value, type(value))


@pytest.mark.parametrize("text", [*(text for text, _ in WRITTEN), "{+!go(X) : a <- b}", "~p[a|X]"])
def test_terms_are_pickled_and_copied(text):
    assert pickle.loads(pickle.dumps(parse(text))) == copy.deepcopy(parse(text)) == parse(text)


def test_other_values_are_taken_as_their_nearest_terms():
    assert through([True, (1, 2), Fraction(1, 4), 1e300]) == [Term("true"), [1, 2], 0.25, 1e300]
    assert math.isnan(through(math.nan))


def test_terms_are_hashed_matched_and_written():
    term = Term("at", [1, "a"], annotations=[Term("seen")])
    assert {term: 1}[parse('at([1, "a"])[seen]')] == 1
    assert Term("p", "a") != Term("p", Term("a"))
    assert str(term) == 'at([1,"a"])[seen]'
    match term:
        case Term("at", ([number, text],), annotations=(Term(name),)):
            assert (number, text, name) == (1, "a", "seen")
        case _:
            pytest.fail("no match")


def test_only_named_variables_are_shared():
    first, second, third = parse("p(_, _, X)").arguments
    assert first != second
    assert (first.name, third, third.name) == ("_", X, "X")


@pytest.mark.parametrize("wrap", [lambda inner: [inner], lambda inner: Term("s", inner)])
def test_depth_needs_no_stack(wrap):
    value = 0
    for _ in range(100_000):
        value = wrap(value)
    term = Term("box", value)
    again = Term("box", *term.arguments)
    assert (again == term, hash(again)) == (True, hash(term))
    assert len(str(term)) > 200_000


def test_a_list_may_repeat_an_item_but_not_contain_itself():
    item = [1]
    assert through([item, item]) == [[1], [1]]
    item.append(item)
    with pytest.raises(ValueError, match="contains itself"):
        through(item)


@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        *((lambda name=name: Term(name), ValueError, "is not a name") for name in ["", "Ann", "a(b)", "a b"]),
        (lambda: Variable("x"), ValueError, "not a variable's name"),
        (lambda: parse("a("), ValueError, "cannot read"),
        (lambda: parse("[" * 100_000), ValueError, "cannot read"),
        (lambda: Term("p", None), TypeError, "not NoneType"),
        (lambda: Term("p", "\ud800"), UnicodeError, "surrogates"),
        (lambda: Term("p", annotations="ab"), TypeError, "list of annotations"),
    ],
)
def test_what_is_no_term_is_refused(make, error, message):
    with pytest.raises(error, match=message):
        make()
