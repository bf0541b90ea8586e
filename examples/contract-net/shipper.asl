// The initiator. Each load has an intention of its own, so the three tenders run side by side.

!ship(letters, 1).
!ship(bricks, 8).
!ship(turbine, 90).

+!ship(Load, Tonnes)
   <- .broadcast(achieve, quote(Load, Tonnes));
      // A carrier may never answer, so the bids are taken as they stand at a deadline.
      .wait(100);
      .findall(offer(Price, Carrier), bid(Load, Price)[source(Carrier)], Offers);
      .sort(Offers, Ranked);
      !award(Load, Ranked).

+!award(Load, [])
   <- .count(declined(Load)[source(_)], Refusals);
      .print("Nobody takes the ", Load, ": ", Refusals, " declined.").
+!award(Load, [offer(Price, Winner) | Others])
   <- .print(Winner, " gets the ", Load, " for ", Price, ".");
      .send(Winner, achieve, carry(Load));
      for (.member(offer(_, Loser), Others)) {
         .send(Loser, tell, rejected(Load));
      }.

+delivered(Load)[source(Carrier)] <- .print(Carrier, " has delivered the ", Load, ".").
