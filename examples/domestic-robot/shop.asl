// Delivers straight into the fridge, after a short drive.

+!supply(Product, Amount)[source(Customer)]
   <- .wait(200);
      deliver(Product, Amount);
      .print("Delivered ", Amount, " for ", Customer, ".").
