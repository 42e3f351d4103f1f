(* Station A, X end: a relay interlocking of the Romanian CR-2 type.
   It is a teaching example, not the circuits of a real plant.

                                      Y1
   ----- IAC -----+---- IB ----+-- 1SI --+------ IC (line 1) ------
                X              point 1 \
                                        `-+----- 2C (line 2) ------
                                      Y2

   Each initial value is the state at rest. *)

VAR_GLOBAL
    (* The panel. _A is a button's inner press, _T its pull, and BDA the sealed button for artificial release. *)
    XB_A, XB, XB_T, Y1B_A, Y1B, Y1B_T, Y2B_A, Y2B, Y2B_T, BDA : BOOL;

    (* Track relays are up while clear. KMP detects point 1 for line 1, and KMM for line 2. *)
    IAC, IBC, 1SI, IC, 2C, 1KMP : BOOL := TRUE;
    1KMM : BOOL;

    (* The rack *)
    XIP, Y1IP, Y2IP, 1KSX, 2KSX, 1KS, IBKS : BOOL;
    1P, IBP, 1Z, IBZ, 1EFX, 2EFX : BOOL := TRUE;
    XSD, XSA, Y1SE, Y2SE : BOOL;
    RDA, T, RT, A_T, 1DA, IBDA : BOOL;

    (* From other circuits: the lamps of X, the line block and the Y end *)
    EX, ZAIX : BOOL;
    ISX, CMEL, XFRA, XFV1G, XF2G, 1EFY, 2EFY, 2Z, 24KMP : BOOL := TRUE;

    (* Wires that several circuits share *)
    IKS1, IKS2, EKS1, EKS2, IEKS, IKS, KS_FEED, PI2, PX, FREE, SIE, SIX : BOOL;
END_VAR

(* IP stores the signaller's command for as long as the route's first section is locked. *)
PROGRAM Commands
VAR
    XIP_SLOW, Y1IP_SLOW, Y2IP_SLOW : TOF;
END_VAR
    XIP_SLOW(IN := NOT EX AND XB_A AND IBZ OR XIP AND NOT IBZ, PT := T#300ms);
    XIP := XIP_SLOW.Q;
    Y1IP_SLOW(IN := NOT EX AND Y1B_A AND 1Z OR Y1IP AND NOT 1Z, PT := T#300ms);
    Y1IP := Y1IP_SLOW.Q;
    Y2IP_SLOW(IN := NOT EX AND Y2B_A AND 1Z OR Y2IP AND NOT 1Z, PT := T#300ms);
    Y2IP := Y2IP_SLOW.Q;
END_PROGRAM

(* KS proves the route: sections clear, point detected, nothing opposing. *)
PROGRAM Proving
    IKS1 := (2Z OR 24KMP) AND 1EFY AND NOT Y1IP;
    IKS2 := 2EFY AND NOT Y2IP;
    EKS1 := Y1IP AND (Y1B_A OR NOT Y1B_T AND Y1SE);
    EKS2 := Y2IP AND (Y2B_A OR NOT Y2B_T AND Y2SE);
    IEKS := CMEL AND 1SI AND IBC;
    IKS := XIP AND (XB_A OR (XSD AND NOT XSA OR XSA) AND NOT XB_T);

    1KSX := IKS1 AND 2EFY AND 1KMP AND IEKS AND IKS;
    2KSX := IKS2 AND 1KMM AND IEKS AND IKS;
    KS_FEED := IEKS AND ((EKS2 AND 1KMM OR EKS1 AND 2EFY AND 1KMP) AND NOT XIP
                         OR (IKS2 AND 1KMM OR IKS1 AND 2EFY AND 1KMP) AND IKS);
    1KS := KS_FEED;
    IBKS := KS_FEED;
END_PROGRAM

(* Z is down while its section is locked. P follows the train, to release each section behind it. FREE
   releases a cancelled route at once if no train approaches. EF excludes opposing routes. *)
PROGRAM Locking
VAR
    Z1_SLOW, IBZ_SLOW : TOF;
END_VAR
    PI2 := 1KMM AND Y2IP AND (2C OR NOT 2C AND NOT Y2SE AND 1P)
           OR 1KMP AND Y1IP AND ((IC AND NOT ZAIX OR NOT IC) AND NOT Y1SE AND 1P OR IC AND ZAIX);
    PX := XIP AND (IAC OR NOT XSD AND NOT XSA);
    1P := 1Z OR 1P AND NOT 1KS
          OR (NOT 1Z AND NOT 1SI OR 1P AND NOT 1KS) AND (IBZ OR IBKS AND PX OR PI2);
    IBP := IBZ OR IBP AND NOT IBKS
           OR (NOT IBZ AND NOT IBC OR IBP AND NOT IBKS) AND (PX OR 1Z OR 1KS AND PI2);

    FREE := 1SI AND IBC AND (Y2IP AND 2C OR Y1IP AND IC OR XIP AND IAC);
    Z1_SLOW(IN := NOT 1KS AND (1Z OR 1SI AND 1P OR FREE OR 1DA), PT := T#700ms);
    1Z := Z1_SLOW.Q;
    IBZ_SLOW(IN := NOT IBKS AND (IBZ OR IBC AND IBP OR FREE OR IBDA), PT := T#700ms);
    IBZ := IBZ_SLOW.Q;

    1EFX := IBZ OR NOT XIP OR NOT 1KMP;
    2EFX := IBZ OR NOT XIP OR NOT 1KMM;
END_PROGRAM

(* A signal clears on the outer press, over a route that is proven and locked, and then holds itself. *)
PROGRAM Signals
    SIE := IBKS AND NOT IBDA AND NOT IBZ AND 1KS AND NOT 1DA AND NOT 1Z;
    SIX := XB AND XFRA OR XFV1G AND (XSA AND XF2G OR XSD);
    XSD := SIX AND XIP AND SIE AND 1KMP AND NOT Y1IP AND NOT 1EFX AND 1KSX AND IC;
    XSA := SIX AND XIP AND SIE AND NOT 1KMP AND NOT Y2IP AND NOT 2EFX AND 2KSX AND 2C;
    Y1SE := (Y1SE OR Y1B) AND Y1IP AND 1KMP AND NOT XIP AND SIE AND IAC AND ISX;
    Y2SE := (Y2SE OR Y2B) AND Y2IP AND NOT 1KMP AND NOT XIP AND SIE AND IAC AND ISX;
END_PROGRAM

(* A route that stays locked is released three minutes after the sealed button is pressed. RDA stores the
   request, if the thermal relay T is cold, and heats it. T closes after 90 s; RT then cuts the heater; and
   once T has cooled, A_T (AT is a reserved word) raises DA for each section that is locked. A T that sticks
   either way releases nothing. *)
PROGRAM ArtificialRelease
VAR
    HEATING : TON;
    COOLING, RT_SLOW, DA1_SLOW, IBDA_SLOW : TOF;
END_VAR
    RDA := NOT 1KS AND NOT IBKS AND (NOT 1Z OR NOT IBZ) AND (BDA AND NOT T AND NOT RT OR RDA);
    HEATING(IN := RDA AND NOT RT, PT := T#90s);
    COOLING(IN := HEATING.Q, PT := T#90s);
    T := COOLING.Q;
    RT_SLOW(IN := RDA AND (T OR RT), PT := T#700ms);
    RT := RT_SLOW.Q;
    A_T := RDA AND RT AND NOT T;
    DA1_SLOW(IN := A_T AND NOT 1Z, PT := T#700ms);
    1DA := DA1_SLOW.Q;
    IBDA_SLOW(IN := A_T AND NOT IBZ, PT := T#700ms);
    IBDA := IBDA_SLOW.Q;
END_PROGRAM
