// Tells the coach how far each landmark is, and steers to the one that it is given.

// How far off the landmark would be if the runner coasted to a halt. It loses a quarter of its speed in each 0.1 s.
miss(Landmark, X - 0.4 * SpeedX, Y - 0.4 * SpeedY) :- landmark(Landmark, X, Y) & velocity(SpeedX, SpeedY).

// One push moves that halt by 0.2, so it is no help against a miss of less than half as much.
direction(X, Y, none) :- math.abs(X) < 0.1 & math.abs(Y) < 0.1.
direction(X, Y, right) :- X >= math.abs(Y).
direction(X, Y, left) :- -X >= math.abs(Y).
direction(_, Y, up) :- Y > 0.
direction(_, _, down).

+turn(Episode, 0)
   <- .findall(distance(Landmark, Distance), landmark(Landmark, X, Y) & Distance = math.sqrt(X * X + Y * Y), Distances);
      .send(coach, tell, bid(Episode, Distances)).

+turn(Episode, _) <- !steer(Episode).

+target(Episode, _) <- !steer(Episode).

+!steer(Episode) : target(Episode, Landmark) & miss(Landmark, X, Y) & direction(X, Y, Direction) <- push(Direction).

+ended(Episode, _, _) <- .abolish(target(Episode, _)); next_episode.
