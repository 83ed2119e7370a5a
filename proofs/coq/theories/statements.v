(* Online fractional knapsack with predictions: the definitions and the theorems, without proofs.
   They are numbered as in Daneshvaramoli et al., ICML 2025. The algorithms (PPaRule, fractional_zcl, ...)
   come from python/steps.v, which is generated from the shipped Python. *)
Require Export OKP.python.steps.

Definition least (P : R -> Prop) m := P m /\ forall x, P x -> m <= x.
Definition greatest (P : R -> Prop) m := P m /\ forall x, P x -> x <= m.
Definition total {X} (f : X -> R) (xs : list X) := fold_right (fun x sum => f x + sum) 0 xs.

(* An item has a value per unit of weight. An instance is a list of any length. The capacity is 1. *)
Record item := Item { value : R; weight : R }.
Definition valid (I : list item) := Forall (fun i => 0 <= value i /\ 0 <= weight i) I.

(* A packing gives the amount taken of each item. The optimum is the greatest profit of a packing. *)
Definition packing I (xs : list R) :=
  Forall2 (fun i x => 0 <= x <= weight i) I xs /\ total (fun x => x) xs <= 1.
Definition profit I (xs : list R) := total (fun '(i, x) => value i * x) (combine I xs).
Definition optimum I := greatest (fun earned => exists xs, packing I xs /\ profit I xs = earned).

(* Definition 2.1, also when all items fit. An item without weight is never admitted, so it does not count. *)
Definition weight_above I v := total (fun i => if v <? value i then weight i else 0) I.
Definition weight_at I v := total (fun i => if value i =? v then weight i else 0) I.
Definition critical_value I :=
  least (fun v => (exists i, In i I /\ 0 < weight i /\ value i = v) /\ weight_above I v < 1).

(* A deterministic online algorithm is any function from the items so far, and the next, to an amount. *)
Definition algorithm := list item -> item -> R.
Fixpoint amounts (A : algorithm) seen I :=
  match I with [] => [] | i :: rest => A seen i :: amounts A (seen ++ [i]) rest end.
Definition feasible A I := packing I (amounts A [] I).
Definition ALG A I := profit I (amounts A [] I).

(* A rule is an algorithm written as the Python is: [step] gives the amount and the next state. *)
Definition state_after (r : Rule) seen :=
  fold_left (fun state i => snd (step r state (value i) (weight i))) seen (start r 0).
Definition play (r : Rule) : algorithm :=
  fun seen i => fst (step r (state_after r seen) (value i) (weight i)).

(* What may be promised of an instance: its values, its critical value, and the weight omega at that value. *)
Definition values_in L U I := Forall (fun i => L <= value i <= U) I.
Definition critical_in l u I := exists p, critical_value I p /\ l <= p <= u.
Definition critical_is p omega I := critical_value I p /\ weight_at I p = omega.

(* To be c-competitive includes being feasible. The ratio is the least such c, so it is tight. *)
Definition competitive A (promise : list item -> Prop) c :=
  forall I, valid I -> promise I -> feasible A I /\ forall OPT, optimum I OPT -> OPT <= c * ALG A I.
Definition ratio A promise := least (competitive A promise).
Definition always_feasible A := forall I, valid I -> feasible A I.

(* For values in [L, U] and the prediction [l, u]. A point prediction has l = u. *)
Definition consistent A L U l u eta := competitive A (fun I => values_in L U I /\ critical_in l u I) eta.
Definition robust A L U gamma := competitive A (values_in L U) gamma.

(* The frontier, which is not in the paper: F is the greatest load over V in [u, U]. *)
Definition load L U l u eta gamma V :=
  ln (l / L) / gamma + (2 + ln (u / l) - u / V) / eta + Rmax 0 (ln (U * eta / (gamma * V))) / gamma.
Definition is_F L U l u eta gamma :=
  greatest (fun x => exists V, u <= V <= U /\ load L U l u eta gamma V = x).
Definition frontier_setting L U l u eta gamma := 0 < L <= l /\ l <= u <= U /\ 1 <= eta <= gamma.

(* "given x, H then C" says that C holds for every x with H, and also that there is an x with H. *)
Notation "'given' x .. y , H 'then' C" :=
  ((forall x, .. (forall y, H%type -> C%type) ..) /\ (exists x, .. (exists y, H%type) ..))
  (at level 200, x binder, y binder, H at level 200, C at level 200, only parsing).

(* Checked with each theorem: the optimum, the critical value and F exist, each promise can be kept,
   and every algorithm is a rule. *)
Definition well_defined :=
  (forall I, valid I -> exists OPT, optimum I OPT) /\
  (forall I, valid I -> (exists i, In i I /\ 0 < weight i) -> exists p, critical_value I p) /\
  (forall L U l u eta gamma, frontier_setting L U l u eta gamma -> exists F, is_F L U l u eta gamma F) /\
  (forall p omega, 0 < p -> 0 < omega -> critical_is p omega [Item p omega]) /\
  (forall A : algorithm, exists r, forall seen i, play r seen i = A seen i).

(** Upper bounds *)

(* Theorem 3.2 *)
Definition pp_b_ratio := given p, 0 < p then
  always_feasible (play (PPbRule p)) /\ ratio (play (PPbRule p)) (critical_in p p) 2.

(* Theorem 3.3 *)
Definition pp_a_ratio := given p omega, 0 < p /\ 0 < omega then
  always_feasible (play (PPaRule p)) /\ ratio (play (PPaRule p)) (critical_is p omega) (1 + Rmin 1 omega).

(* Lemma A.3 *)
Definition zcl_ratio := given L U, 0 < L <= U then
  ratio (play (fractional_zcl L U)) (values_in L U) (1 + ln (U / L)).

(* Theorem 3.4, then Corollary 3.5 *)
Definition ipa_ratio :=
  (given l u inner a, 0 < l <= u /\ competitive (play inner) (values_in l u) a then
     let IPA := play (IPARule l u inner a) in
     always_feasible IPA /\ competitive IPA (critical_in l u) (a + 1)) /\
  (given l u, 0 < l <= u then
     let IPA := play (ipa_over_zcl l u) in
     always_feasible IPA /\ ratio IPA (critical_in l u) (2 + ln (u / l))).

(* Theorem 4.1. [correct] says on which instances the inner algorithm's prediction is correct. *)
Definition mix_tradeoff := given L U lambda inner correct c,
    0 < L <= U /\ 0 < lambda < 1 /\ (forall I, valid I -> values_in L U I -> feasible (play inner) I) /\
    competitive (play inner) (fun I => values_in L U I /\ correct I) c then
  let MIX := play (MIXRule lambda inner (fractional_zcl L U)) in
  competitive MIX (fun I => values_in L U I /\ correct I) (c / lambda) /\
  robust MIX L U ((1 + ln (U / L)) / (1 - lambda)).

(* The frontier is reached. [false] selects plain mode. *)
Definition pursuit_optimal := given L U l u eta gamma F,
    frontier_setting L U l u eta gamma /\ is_F L U l u eta gamma F /\ F <= 1 then
  let pursuit := play (PursuitRule (Targets L U l u (1 / eta) (1 / gamma)) false) in
  consistent pursuit L U l u eta /\ robust pursuit L U gamma.

(** Lower bounds. The algorithm may depend on everything that is given before it. *)

(* Lemma A.3 *)
Definition zcl_lower := given L U A c, 0 < L <= U /\ competitive A (values_in L U) c then
  1 + ln (U / L) <= c.

(* Theorem 3.1 *)
Definition point_lower := given p omega A c, 0 < p /\ 0 < omega /\ competitive A (critical_is p omega) c then
  1 + Rmin 1 omega <= c.

(* Theorem 3.6 *)
Definition interval_lower := given l u A c, 0 < l <= u /\ competitive A (critical_in l u) c then
  2 + ln (u / l) <= c.

(* Theorem 4.2. [A p] is the algorithm when it is given the prediction p. *)
Definition tradeoff_lower := given L U (A : R -> algorithm) eta gamma,
    0 < L <= U /\ 1 + ln (U / L) <= gamma /\
    (forall p, L <= p <= U -> consistent (A p) L U p p eta /\ robust (A p) L U gamma) then
  Rmax (2 - L / U) (1 / (1 - ln (U / L) / gamma)) <= eta.

(* The frontier cannot be passed. Then its closed form, at the point prediction U / r. *)
Definition frontier_lower :=
  (given L U l u eta gamma F A, frontier_setting L U l u eta gamma /\ is_F L U l u eta gamma F /\
     consistent A L U l u eta /\ robust A L U gamma then
   F <= 1) /\
  (given L U r eta A, 0 < L /\ 1 <= r <= U / L /\
     consistent A L U (U / r) (U / r) eta /\ robust A L U (r * eta) then
   2 + (ln (U / (L * r)) - 1) / r <= eta).
