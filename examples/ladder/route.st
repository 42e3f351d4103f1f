(* One route over one track section. The signal clears only once the route is locked, and a cancelled route
   stays locked for three seconds, in case a train is already close. *)
VAR_GLOBAL
    Request, Cancel : BOOL;
    TrackClear : BOOL := TRUE;
    Locked, Signal : BOOL;
END_VAR

PROGRAM Route
VAR
    Wanted : BOOL;
    Release : TOF;
    Proving : TON;
END_VAR
    Wanted := (Request OR Wanted) AND NOT Cancel AND TrackClear;
    Release(IN := Wanted, PT := T#3s, Q => Locked);
    Proving(IN := Wanted AND Locked, PT := T#500ms);
    Signal := Proving.Q;
END_PROGRAM
