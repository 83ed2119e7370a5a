(* MIX's fill and profit are the blends of those of its two algorithms. *)
Require Import OKP.lemmas.runs.
Require OKP.zcl.

Lemma blend lambda trusting careful I : 0 <= lambda <= 1 ->
  feasible (play trusting) I -> feasible (play careful) I ->
  let MIX := MIXRule lambda trusting careful in
  feasible (play MIX) I /\
  state_after MIX I = MIXState (state_after trusting I) (state_after careful I) /\
  filled (play MIX) I = lambda * filled (play trusting) I + (1 - lambda) * filled (play careful) I /\
  ALG (play MIX) I = lambda * ALG (play trusting) I + (1 - lambda) * ALG (play careful) I.
Proof.
  intros ? F G MIX. induction I as [| i I IH] using rev_ind.
  { split; [apply feasible_nil | split; [easy | cbn; lra]]. }
  apply feasible_snoc in F as (F & ? & ?), G as (G & ? & ?). destruct (IH F G) as (? & state & fill & earned).
  rewrite feasible_snoc, !filled_snoc, !ALG_snoc, !state_after_snoc, fill, earned.
  set (x := play trusting I i) in *. set (y := play careful I i) in *.
  product lambda x. product (1 - lambda) y. product lambda (weight i - x).
  product (1 - lambda) (weight i - y).
  product lambda (1 - (filled (play trusting) I + x)).
  product (1 - lambda) (1 - (filled (play careful) I + y)).
  assert (next : step MIX (state_after MIX I) (value i) (weight i) =
    (Rmin (weight i) (lambda * x + (1 - lambda) * y),
     MIXState (snd (step trusting (state_after trusting I) (value i) (weight i)))
              (snd (step careful (state_after careful I) (value i) (weight i))))).
  { rewrite state. unfold x, y, play. cbn. unfold MIXRule_step. cbn.
    now destruct (step trusting), (step careful). }
  change (play MIX I i) with (fst (step MIX (state_after MIX I) (value i) (weight i))).
  rewrite next, Rmin_right by lra. cbn [fst snd]. split; [split; [easy | lra] | split; [easy | lra]].
Qed.

(* Whoever earns the share s of a c-competitive profit is c / s-competitive.
   A negative c is possible only where nothing can be earned. *)
Lemma diluted OPT c s own whole : 0 < s -> 0 <= own -> 0 <= c \/ whole = 0 ->
  s * own <= whole -> OPT <= c * own -> OPT <= c / s * whole.
Proof.
  intros ? ? sign ? ?. replace (c / s * whole) with (c * whole / s) by (field; lra). apply le_div; [easy |].
  product s (c * own - OPT). destruct sign as [| ->]; [product c (whole - s * own); lra |].
  assert (own = 0) as -> by nra. lra.
Qed.

Lemma within_optimum A I OPT : valid I -> feasible A I -> optimum I OPT -> 0 <= ALG A I <= OPT.
Proof. intros V F best. split; [now apply ALG_nonneg | apply best; now exists (amounts A [] I)]. Qed.

Theorem proof : mix_tradeoff.
Proof.
  split.
  - intros L U lambda inner correct c (range & ? & always & trusted) MIX.
    pose proof (zcl.zcl_competitive L U range) as careful. pose proof (ln_ratio_nonneg L U range).
    assert (run : forall I, valid I -> values_in L U I ->
      feasible MIX I /\ 0 <= ALG (play inner) I /\ 0 <= ALG (play (fractional_zcl L U)) I /\
      lambda * ALG (play inner) I <= ALG MIX I /\
      (1 - lambda) * ALG (play (fractional_zcl L U)) I <= ALG MIX I).
    { intros I V inside. pose proof (always I V inside) as F. destruct (careful I V inside) as [G _].
      destruct (blend lambda _ _ I ltac:(lra) F G) as (? & _ & _ & earned).
      apply ALG_nonneg in F, G; try easy.
      split; [easy |]. unfold MIX. rewrite earned. nra. }
    split.
    + intros I V [inside ?]. destruct (run I V inside) as (F & ? & _ & ? & _).
      split; [easy |]. intros OPT best.
      assert (OPT <= c * ALG (play inner) I) by now apply trusted.
      pose proof (within_optimum MIX I OPT V F best). apply diluted with (ALG (play inner) I); try lra.
      destruct (Rle_dec 0 c); [now left | right; nra].
    + intros I V inside. destruct (run I V inside) as (F & _ & ? & _ & ?). split; [easy |]. intros OPT best.
      apply diluted with (ALG (play (fractional_zcl L U)) I); try lra. now apply careful.
  - pose proof (zcl.zcl_competitive 1 2 ltac:(lra)) as C.
    exists 1, 2, (1 / 2), (fractional_zcl 1 2), (critical_in 1 1), (1 + ln (2 / 1)).
    split; [lra | split; [lra | split; [intros; now apply C | now apply (competitive_on_fewer _ _ _ _ C)]]].
Qed.
