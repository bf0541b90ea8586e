+at(X) : corridor.left(X) > 0 <- .print(corridor.left(X), " to go"); step.
+door <- .print("out").
