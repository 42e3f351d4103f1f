VAR_GLOBAL A AT %IX0.1 : BOOL; END_VAR
VAR_GLOBAL CONSTANT Most : LINT := 16#7F; END_VAR
PROGRAM P
VAR B, X : BOOL; N : DINT := -5; D : TIME := T#1m2.5s; T : TP; U : TOF; K : CTD; E : R_TRIG; S : SR; END_VAR
    (* each kind of statement *)
    T(IN := A XOR NOT B, PT := D, Q => X);
    U(IN := X, PT := T#3s);
    E(CLK := T.Q);
    K(CD := E.Q, LD := B, PV := 3);
    IF K.CV <= Most & T.ET > T#5ms THEN N := K.CV; ELSIF N <> 0 THEN X := TRUE; ELSE S(S1 := A, R := B); END_IF;
END_PROGRAM
