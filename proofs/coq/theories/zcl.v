(* ZCL's profit is at least the area under its threshold, plus what the items offered beyond the threshold. *)
Require Import OKP.lemmas.runs.

Section Range.
  Variables L U : R.
  Hypothesis range : 0 < L <= U.
  Let alpha := 1 + ln (U / L).

  Definition threshold z := L * exp (Rmax 0 (alpha * z - 1)).
  (* Alpha times the area under the threshold, up to the fill z. *)
  Definition area z := threshold z + L * Rmin 0 (alpha * z - 1).

  Lemma alpha_at_least_one : 1 <= alpha.
  Proof. pose proof (ln_ratio_nonneg L U range). unfold alpha. lra. Qed.

  Lemma threshold_rises a b : a <= b -> threshold a <= threshold b.
  Proof.
    intros. pose proof alpha_at_least_one. product alpha (b - a).
    apply Rmult_le_compat_l, exp_monotone; extremes; lra.
  Qed.

  Lemma area_grows a b : a <= b -> area b - area a <= alpha * (threshold b * (b - a)).
  Proof.
    intros. pose proof alpha_at_least_one. product alpha (b - a). unfold area, threshold.
    assert (tangent : forall s t, s <= t ->
      exp (Rmax 0 t) + Rmin 0 t - (exp (Rmax 0 s) + Rmin 0 s) <= exp (Rmax 0 t) * (t - s)).
    { clear. intros s t ?. pose proof (exp_tangent s t). pose proof (exp_tangent 0 t).
      pose proof (exp_ineq1_le t). pose proof exp_0. extremes; nra. }
    specialize (tangent (alpha * a - 1) (alpha * b - 1) ltac:(lra)).
    apply (Rmult_le_compat_l L) in tangent; lra.
  Qed.

  Lemma target_spec v : L <= v <= U -> let t :=
    fill_at v L alpha in t <= 1 /\ 1 <= alpha * t /\ threshold t = v.
  Proof.
    intros. pose proof alpha_at_least_one. pose proof (ln_ratio_nonneg L v ltac:(lra)).
    assert ((1 + ln (v / L)) / alpha <= 1).
    { apply div_le; [lra |]. unfold alpha. rewrite !ln_div by lra. pose proof (ln_monotone v U). lra. }
    unfold t, fill_at, threshold. rewrite Rmin_right, (Rmult_comm alpha), div_times, Rmax_right by lra.
    repeat split; try lra. replace (1 + ln (v / L) - 1) with (ln (v / L)) by lra.
    rewrite exp_ln by (apply Rdiv_lt_0_compat; lra). field. lra.
  Qed.

  Definition invariant I (state z P : R) :=
    state = z /\ z <= 1 /\ area z + alpha * surplus I (threshold z) <= alpha * P /\
    (alpha * z < 1 -> P = total (fun i => value i * weight i) I).

  Lemma step_keeps I state z P v w : valid I -> 0 <= w -> L <= v <= U -> invariant I state z P ->
    let '(x, next) := FractionalZCL_step (FractionalZCL L alpha) state v w in
    0 <= x <= w /\ z + x <= 1 /\ invariant (I ++ [Item v w]) next (z + x) (P + v * x).
  Proof.
    intros V ? inside (-> & ? & earned & all_taken). pose proof alpha_at_least_one.
    unfold FractionalZCL_step. cbn - [fill_at]. compare.
    destruct (target_spec v inside) as (? & ? & at_target).
    set (t := fill_at v L alpha) in *. set (x := Rmin w _).
    assert (X : 0 <= x <= w /\ (x = 0 \/ z + x <= t) /\ (x = w \/ t <= z + x)) by (unfold x; extremes; lra).
    split; [lra | split; [lra | split; [unfold x; extremes; lra | split; [lra |]]]]. clearbody x t.
    unfold surplus. rewrite !total_snoc. cbn [value weight]. fold (surplus I (threshold (z + x))). split.
    - pose proof (threshold_rises z (z + x) ltac:(lra)). pose proof (area_grows z (z + x) ltac:(lra)).
      pose proof (threshold_rises (z + x) t) as taken. pose proof (threshold_rises t (z + x)) as refused.
      rewrite at_target in *. set (y := threshold (z + x)) in *.
      assert (surplus I y <= surplus I (threshold z)).
      { itemwise V. apply Rmult_le_compat_l; extremes; lra. }
      assert (w * Rmax 0 (v - y) <= x * (v - y)).
      { destruct (Rtotal_order v y) as [| [-> |]]; extremes; try lra;
          [replace x with 0 | replace x with w]; lra. }
      product alpha (surplus I (threshold z) - surplus I y + x * (v - y) - w * Rmax 0 (v - y)). lra.
    - intros ?. product alpha x. assert (z + x < t) by (apply Rmult_lt_reg_l with alpha; lra).
      rewrite all_taken by lra. replace x with w; lra.
  Qed.

  Lemma zcl_competitive : competitive (play (fractional_zcl L U)) (values_in L U) alpha.
  Proof.
    apply competitive_by_packings. intros I V inside. pose proof alpha_at_least_one.
    destruct (run_induction (fractional_zcl L U) (fun i => L <= value i <= U) invariant) with I
      as (F & _ & _ & earned & all_taken); auto.
    { unfold invariant, area, threshold. cbn. extremes. rewrite exp_0. repeat split; lra. }
    { intros. now apply step_keeps. }
    split; [easy |]. intros xs P. set (z := filled _ I) in *. set (profit_made := ALG _ I) in *.
    destruct (Rlt_dec (alpha * z) 1).
    - pose proof (profit_at_most_all I xs V P). assert (0 <= profit_made) by now apply ALG_nonneg.
      product (alpha - 1) profit_made. lra.
    - unfold area in earned. rewrite Rmin_left in earned by lra.
      assert (Y : 0 <= threshold z) by (apply product_nonneg; [lra | left; apply exp_pos]).
      assert (0 <= surplus I (threshold z)) by (itemwise V; apply product_nonneg; extremes; lra).
      pose proof (weak_duality I xs _ Y P). product (alpha - 1) (surplus I (threshold z)). lra.
  Qed.

  Lemma first_amount : play (fractional_zcl L U) [] (Item L 1) = 1 / alpha.
  Proof.
    pose proof alpha_at_least_one. pose proof (div_within 1 alpha ltac:(lra) ltac:(lra)).
    unfold play. cbn. unfold FractionalZCL_step, FractionalZCL_start, fill_at. cbn. compare. cbn.
    rewrite ln_div, Rminus_diag_eq with (r1 := ln L), Rplus_0_r by lra.
    change (steps.zcl_ratio L U) with alpha.
    extremes; lra.
  Qed.
End Range.

Theorem proof : zcl_ratio.
Proof.
  split; [| exists 1, 2; lra]. intros L U range. pose proof (alpha_at_least_one L U range).
  apply ratio_by_one_item with L 1; try lra.
  - now apply zcl_competitive.
  - constructor; [simpl; lra | easy].
  - rewrite first_amount, Rmin_left; lra.
Qed.
