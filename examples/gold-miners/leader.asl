// Has no body. It divides the field among the miners, and sends each free miner for the nearest gold.

+gsize(_, Width, Height)
   <- .all_names(Names);
      .findall(Name, .member(Name, Names) & Name \== leader, Miners);
      .length(Miners, Count);
      +crew(Count);
      for (.nth(Strip, Miners, Miner)) {
         .send(Miner, achieve, survey(Strip * Width div Count, (Strip + 1) * Width div Count - 1, Height - 1));
      }.

+gold(_, _) <- !dispatch.
+!employ(X, Y)[source(Miner)] <- +free(Miner, X, Y); !dispatch.

open_job(Miner, X, Y, Distance) :-
   gold(X, Y) & not assigned(X, Y) & free(Miner, AtX, AtY) & Distance = math.abs(X - AtX) + math.abs(Y - AtY).

// Atomic, or two intentions could hand out the same piece.
@[atomic]
+!dispatch : open_job(_, _, _, _)
   <- .findall(job(Distance, Miner, X, Y), open_job(Miner, X, Y, Distance), Jobs);
      .min(Jobs, job(_, Chosen, GoldX, GoldY));
      -free(Chosen, _, _);
      +assigned(GoldX, GoldY);
      .send(Chosen, achieve, fetch(GoldX, GoldY)).
+!dispatch : crew(Count) & .count(free(_, _, _), Count) & not finished
   <- +finished;
      .count(assigned(_, _), Pieces);
      .print("The field is clear: ", Pieces, " pieces.").
+!dispatch.
