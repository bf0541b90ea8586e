// Fetches beer for its owner, orders more when the fridge is empty, and knows when to say no.

allowance(4).
served(0).

may_serve :- allowance(Most) & served(Count) & Count < Most.

+!serve(beer) : may_serve
   <- !take_beer;
      !reach(owner);
      hand_in(beer);
      ?served(Count);
      -+served(Count + 1).
+!serve(beer)[source(Who)] : served(Count)
   <- .send(Who, tell, enough(Count)).

// The stock can be seen only while the door is open.
+!take_beer
   <- !reach(fridge);
      open(fridge);
      if (stock(beer, 0)) {
         .print("The fridge is empty.");
         .send(shop, achieve, supply(beer, 3));
         .wait(stock(beer, Left) & Left > 0);
      }
      get(beer);
      close(fridge).

+!reach(Place)
   <- while (not at(robot, Place)) {
         move_towards(Place);
      }.
