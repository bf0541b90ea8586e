// A participant. The project file gives each its capacity and its rate.

+!quote(_, _) : on_holiday.
+!quote(Load, Tonnes)[source(Shipper)] : capacity(Most) & Tonnes <= Most & rate(Rate)
   <- +offered(Load);
      .send(Shipper, tell, bid(Load, Rate * Tonnes)).
+!quote(Load, _)[source(Shipper)]
   <- .send(Shipper, tell, declined(Load)).

+!carry(Load)[source(Shipper)] : offered(Load)
   <- -offered(Load);
      .send(Shipper, tell, delivered(Load)).

+rejected(Load) <- -offered(Load).
