// The grammars, read by the tokenizer that VS Code uses.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");
const { grammars, languages } = require("../package.json").contributes;

const registry = new textmate.Registry({
  onigLib: oniguruma
    .loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")))
    .then(() => oniguruma),
  loadGrammar: async (scope) => require(`../${grammars.find((grammar) => grammar.scopeName === scope).path}`),
});

/** The tokens that are not blank, each with its innermost scope. */
async function tokenize(language, source) {
  const grammar = await registry.loadGrammar(`source.${language}`);
  let state = textmate.INITIAL;
  return source.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens
      .map((token) => ({ line, text: line.slice(token.startIndex, token.endIndex).trim(), scope: token.scopes.at(-1) }))
      .filter((token) => token.text);
  });
}

const cases = [
  ["2apl", "Beliefs: a. PG-rules: a <- b | skip", "PG-rules:", "keyword.control.section"],
  ["2apl", "beliefs: a.\npcrules: a <- b | skip;", "skip", "keyword.control"],
  ["2apl", "Beliefs: goals:- a.", "goals", "constant.other.atom"],
  ["2apl", "Beliefs: send(a).", "send", "entity.name.function"],
  ["2apl", "Plans: send(a, b, c)", "send", "support.function"],
  ["2apl", "Plans: B(a); Step()", "B", "keyword.other.test"],
  ["2apl", "Plans: B(a); Step()", "Step", "entity.name.function.update"],
  ["2apl", "Plans: @blockworld(north(), Über)", "Über", "variable"],
  ["2apl", "Include: a.2apl", "a.2apl", "entity.name.namespace"],
  ["2apl", "Beliefs: h(N, H) :- H is N // 2.", "//", "keyword.operator"],
  ["2apl", "Beliefs: h(N, H) :- H is N, // Note.", "// Note.", "comment"],
  ["2apl", "Beliefs: q(0'', X).", "X", "variable"],
  ["2apl", "Plans: print('it''s // 5%', '', X)", "X", "variable"],
  ["2apl", "Plans: print('open\nskip", "skip", "keyword.control"],
  ["2apl", "/**/ Plans: skip", "skip", "keyword.control"],
  ["2apl", "/** @param Cell a cell */", "Cell", "variable.parameter"],
  ["mas", "w : worker 3 @blockworld(bombs = 4) // Three.", "bombs", "variable.parameter"],
  ["mas", "w : worker // Three.", "// Three.", "comment"],
  ["mas", '<agent name="a" file="a.2apl"/>', '"a.2apl"', "string"],
  ["agentspeak", "+!go : ready <- !m::rest(X).", "go", "entity.name.function.goal"],
  ["agentspeak", "+!go: ready <- !m::rest(X).", "rest", "entity.name.function.goal"],
  ["agentspeak", "+!go <- .set.add(S, 1.5).", ".set.add", "support.function"],
  ["agentspeak", "+!go <- X = math.pi.", "math.pi", "support.function"],
  ["agentspeak", "p(1).", "1", "constant.numeric"],
  ["agentspeak", "+!go <- if (iffy) { a }.", "iffy", "constant.other.atom"],
  ["agentspeak", "+!go <- if (iffy) { a }.", "if", "keyword.control"],
  ["agentspeak", "{ begin dg(g) }", "dg", "keyword.control.directive"],
  ["agentspeak", 'p("a \\" // b", X). // c', "X", "variable"],
  ["3apl", "Name: Buyer Belief Base: a.", "Belief Base:", "keyword.control.section"],
  ["3apl", "Name: Buyer Belief Base: a.", "Buyer", "entity.name.type"],
  ["3apl", "Plan Revision Rules: { a(); } <- b | { }", "Plan Revision Rules:", "keyword.control.section"],
  ["3apl", "{ Send(inform, Name, order, x); }", "Send", "support.function"],
  ["3apl", "{ Send(inform, Name, order, x); }", "Name", "variable"],
  ["3apl", "{ Send(inform, Name, order, x); }", "order", "constant.other.atom"],
  ["3apl", "{ while (not done()) { a(); }; }", "while", "keyword.control"],
  ["3apl", "p('it''s 5%', X). % Note.", "X", "variable"],
  ["3apl", "p('it''s 5%', X). % Note.", "% Note.", "comment"],
  ["mas2j", "MAS m { agents: a [verbose=2] #3; }", "agents:", "keyword.control.section"],
  ["mas2j", "MAS m { agents: a [verbose=2] #3; }", "verbose", "variable.parameter"],
  ["mas2j", "MAS m { environment: my.World(1) // Note.", "my.World", "entity.name.type"],
  ["mas2j", "MAS m { environment: my.World(1) // Note.", "// Note.", "comment"],
];

for (const [language, source, text, scope] of cases) {
  test(`${text} is ${scope} in ${JSON.stringify(source)}`, async () => {
    const tokens = await tokenize(language, source);
    assert.ok(tokens.find((token) => token.text === text)?.scope.startsWith(scope), JSON.stringify(tokens));
  });
}

test("every word of the examples has a scope, and every heading is one", async () => {
  const examples = path.join(__dirname, "../../../examples");
  const files = fs.readdirSync(examples, { recursive: true }).filter((file) => /\.(2apl|3apl|mas)$/.test(file));
  assert.notEqual(files.length, 0);
  for (const file of files) {
    const source = fs.readFileSync(path.join(examples, file), "utf8");
    for (const { line, text, scope } of await tokenize(path.extname(file).slice(1), source)) {
      assert.ok(!/\w/.test(text) || !scope.startsWith("source."), `${file}: ${text} in ${line}`);
      assert.equal(scope.includes("section"), /^[\w -]+:$/.test(text) && line.startsWith(text), `${file}: ${line}`);
    }
  }
});

test("every language has a grammar", () => {
  assert.deepEqual(grammars.map(({ language }) => language).sort(), languages.map(({ id }) => id).sort());
});
