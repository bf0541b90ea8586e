// Looks at every cell of its strip, and then carries gold as the leader says.

+cell(X, Y, gold) <- .send(leader, tell, gold(X, Y)).

+!survey(Left, Right, Bottom)
   <- for (.range(Y, 0, Bottom) & .range(X, Left, Right)) {
         !look_at(X, Y);
      }
      !report.

near(X, Y) :- pos(AtX, AtY) & math.abs(X - AtX) <= 1 & math.abs(Y - AtY) <= 1.

+!look_at(X, Y) : seen(X, Y).
+!look_at(X, Y) : near(X, Y) & pos(AtX, AtY)
   <- for (.range(SeenX, AtX - 1, AtX + 1) & .range(SeenY, AtY - 1, AtY + 1)) {
         +seen(SeenX, SeenY);
      }.
// The way is `skip` if there is none, and no gold lies on such a cell.
+!look_at(X, Y)
   <- direction(X, Y)[result(Way)];
      if (Way \== skip) {
         Way;
         !look_at(X, Y);
      }.

+!fetch(X, Y) : depot(_, DepotX, DepotY)
   <- !walk(X, Y);
      pick;
      !walk(DepotX, DepotY);
      drop;
      .print("Delivered the gold from ", X, ",", Y, ".");
      !report.
// Someone using the inspector may take the gold away or wall it in.
-!fetch(X, Y)
   <- .print("Gave up on ", X, ",", Y, ".");
      !report.

+!walk(X, Y) : pos(X, Y).
+!walk(X, Y)
   <- direction(X, Y)[result(Way)];
      Way \== skip;
      Way;
      !walk(X, Y).

+!report : pos(X, Y) <- .send(leader, achieve, employ(X, Y)).
