// What an agent does with a message, unless a plan of its own applies first.

// Each member of a list takes three cycles, as it does in Jason.
+!kqml_received(From, tell, Many, _) : .list(Many)
    <- for (.member(Space::News, Many) & .literal(News) & .ground(News)) {
           .add_nested_source(News, From, Told); ++Space::Told
       }.
+!kqml_received(From, achieve, Many, _) : .list(Many)
    <- for (.member(Space::Goal, Many) & .literal(Goal)) { .add_nested_source(Goal, From, Wanted); !!Space::Wanted }.
+!kqml_received(From, Kind, Many, Id) : .list(Many) & .member(Kind, [untell, unachieve, signal])
    <- for (.member(One, Many)) { !kqml_received(From, Kind, One, Id) }.

@[atomic]
+!kqml_received(From, tell, Space::News, _) : .literal(News) & .ground(News) & .add_nested_source(News, From, Told)
    <- ++Space::Told.
+!kqml_received(From, tell, Rule, _) : .type(Rule, rule) <- +Rule[source(From)].
@[atomic]
+!kqml_received(From, untell, Space::News, _) : .literal(News) & .add_nested_source(News, From, Told)
    <- --Space::Told.

+!kqml_received(From, achieve, Space::Goal, _) : .literal(Goal) & .add_nested_source(Goal, From, Wanted)
    <- !!Space::Wanted.
@[atomic]
+!kqml_received(_, unachieve, Goal, _) <- .drop_desire(Goal).

+!kqml_received(From, signal, Space::Event, _) : .literal(Event) & .add_nested_source(Event, From, Signal)
    & .add_annot(Signal, signal, Marked)
    <- .signal({ +Space::Marked }).

+!kqml_received(From, askOne, Question, Id) : Question[|Notes] <- .send(From, tell, Question[|Notes], Id).
+!kqml_received(From, askOne, Question, Id)
    <- .add_nested_source(Question, From, Test); ?Test; .send(From, tell, Question, Id).
-!kqml_received(From, askOne, Question, Id) : .is_agent(From) <- .send(From, untell, Question, Id).

+!kqml_received(From, askAll, Question, Id)
    <- .findall(Question[|Notes], Question[|Notes], Answers); .send(From, tell, Answers, Id).

+!kqml_received(From, tellHow, Plans, _) : .remove_source_annot(Plans, Given) <- .add_plan(Given, From).
+!kqml_received(From, untellHow, Labels, _) <- .remove_plan(Labels, From).
+!kqml_received(From, askHow, Trigger, Id) <- .relevant_plans(Trigger, Plans); .send(From, tellHow, Plans, Id).
