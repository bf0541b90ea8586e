// Asks for another beer whenever the glass is empty.

!ask.

+!ask <- .send(robot, achieve, serve(beer)).

+has(owner, beer)
   <- .print("Cheers!");
      while (has(owner, beer)) {
         sip(beer);
      }
      !ask.

+enough(Count) <- .print("Only ", Count, "? Good night, then.").
