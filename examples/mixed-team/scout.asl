// Walks the whole field, and asks the hauler for each piece of gold that it sees.

+gsize(_, Width, Height)
   <- for (.range(Y, 0, Height - 1, 2) & .range(X, 0, Width - 1, 2)) {
         !visit(X, Y);
      }
      .send(hauler, tell, searched).

+!visit(X, Y)
   <- direction(X, Y)[result(Way)];
      if (Way \== skip) {
         Way;
         !visit(X, Y);
      }.

// The hauler gets `achieve` as `request`.
@[atomic]
+cell(X, Y, gold) : not ordered(X, Y)
   <- +ordered(X, Y);
      .send(hauler, achieve, hauled(X, Y)).

// Its `inform` arrives as `tell`.
+hauled(X, Y)[source(Who)] <- .print(Who, " has brought in the gold from ", X, ",", Y, ".").
