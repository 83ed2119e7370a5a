(* The capacity to keep, per unit of weight, for a segment of value o that holds the profit h. *)
Require Export OKP.lemmas.reals OKP.python.steps.

Section Targets.
  Variable t : Targets__type.
  Notation L := (Targets_L t). Notation l := (Targets_lower t).
  Notation sigma := (Targets_consistent_share t).
  Notation U := (Targets_U t). Notation u := (Targets_upper t). Notation rho := (Targets_robust_share t).

  Definition ramp o :=
    if o <? L then 0
    else if o <? l then rho * (1 + ln o - ln L) else rho * (ln l - ln L) + sigma * (1 + ln o - ln l).
  Definition tail h := rho * Rmax 0 (ln (U * rho) - ln h).
  Definition potential o h := if u <? o then tail h else 1 - ramp o.

  (* The last clause is F <= 1. *)
  Definition reachable :=
    (0 < L <= l /\ l <= u <= U /\ 0 < rho <= sigma /\ sigma <= 1) /\
    forall V, u <= V <= U -> ramp u + sigma * (1 - u / V) + tail (sigma * V) <= 1.
  Hypothesis setting : reachable.

  Definition covered o h := (o = 0 \/ L <= o <= U) /\ rho * o <= h /\ (l <= o <= u -> sigma * o <= h).
  Definition raised o h v := Rmax h (v * if (l <=? v) && (o <=? u) then sigma else rho).

  Lemma held_nonneg o h : covered o h -> 0 <= h.
  Proof. destruct setting as [? _]. intros (? & ? & _). product rho o. lra. Qed.

  Lemma ramp_pays o h v : covered o h -> o <= v -> L <= v <= u ->
    Rmax 0 ((if l <=? v then sigma else rho) - h / v) <= ramp v - ramp o.
  Proof.
    destruct setting as [? _]. intros C ? ?. pose proof (held_nonneg o h C). destruct C as ([-> | ?] & ? & ?).
    - assert (0 <= h / v) by (apply le_div; lra). pose proof (ln_monotone L v). pose proof (ln_monotone L l).
      pose proof (ln_monotone l v). unfold ramp. product rho (ln v - ln L). product rho (ln l - ln L).
      compare; try product sigma (ln v - ln l); extremes; lra.
    - pose proof (ln_gap o v ltac:(lra) ltac:(lra)). pose proof (div_within o v ltac:(lra) ltac:(lra)).
      pose proof (Rinv_0_lt_compat v ltac:(lra)). pose proof (ln_monotone l v).
      product rho (ln v - ln o - (1 - o / v)). product rho (1 - o / v). product (h - rho * o) (/ v).
      unfold ramp. compare; try product (sigma - rho) (ln v - ln l); try (extremes; lra).
      product sigma (ln v - ln o - (1 - o / v)). product sigma (1 - o / v). product (h - sigma * o) (/ v).
      extremes; lra.
  Qed.

  Lemma tail_nonneg h : 0 <= tail h.
  Proof. destruct setting as [? _]. apply product_nonneg; [lra | apply Rmax_l]. Qed.

  Lemma tail_falls a b : 0 < a <= b -> tail b <= tail a.
  Proof. destruct setting as [? _]. intros ?%ln_monotone. apply Rmult_le_compat_l; extremes; lra. Qed.

  Lemma potential_nonneg o h : covered o h -> 0 <= potential o h.
  Proof.
    destruct setting as [? F]. intros C. unfold potential. compare; [apply tail_nonneg |].
    pose proof (ramp_pays o h u C ltac:(lra) ltac:(lra)) as pays.
    apply (Rle_trans _ _ _ (Rmax_l _ _)) in pays.
    specialize (F u ltac:(lra)). replace (u / u) with 1 in F by (field; lra).
    pose proof (tail_nonneg (sigma * u)). lra.
  Qed.

  Lemma purchase h v share : 0 < v -> (Rmax h (v * share) - h) / v = Rmax 0 (share - h / v).
  Proof.
    intros. pose proof (div_times h v ltac:(lra)). destruct (max_spec 0 (share - h / v)) as [[? ->] | [? ->]].
    - rewrite Rmax_right by nra. field. lra.
    - rewrite Rmax_left by nra. lra.
  Qed.

  (* What is bought, plus the new potential, is at most the old potential. *)
  Lemma displacing_pays o h v : covered o h -> o < v -> L <= v <= U ->
    (raised o h v - h) / v + potential v (raised o h v) <= potential o h.
  Proof.
    destruct setting as [? F]. intros C ? ?. unfold raised, potential. rewrite purchase by lra.
    destruct (less_spec u o); [| destruct (less_spec u v)].
    - compare. simpl. destruct C as (_ & ? & _). assert (0 < h) by nra.
      destruct (max_spec h (v * rho)) as [[? ->] | [? ->]].
      + product rho (U - v). pose proof (ln_monotone h (v * rho)).
        pose proof (ln_monotone (v * rho) (U * rho)).
        pose proof (ln_gap h (v * rho) ltac:(lra) ltac:(lra)) as gap.
        apply (Rmult_le_compat_l rho) in gap; [| lra].
        replace (rho * (1 - h / (v * rho))) with (rho - h / v) in gap by (field; lra).
        assert (h / v <= rho) by (apply div_le; lra). unfold tail. rewrite !Rmax_right by lra. lra.
      + assert (rho <= h / v) by (apply le_div; lra). rewrite Rmax_left; lra.
    - generalize (ramp_pays o h u C ltac:(lra) ltac:(lra)). compare.
      simpl. intros pays. specialize (F v ltac:(lra)).
      assert (tail (Rmax h (v * sigma)) <= tail (sigma * v))
        by (apply tail_falls; split; [nra | extremes; lra]).
      enough (Rmax 0 (sigma - h / v) <= sigma * (1 - u / v) + (ramp u - ramp o)) by lra.
      pose proof (div_within u v ltac:(lra) ltac:(lra)). product sigma (1 - u / v).
      assert (0 <= ramp u - ramp o /\ sigma - h / u <= ramp u - ramp o) by (revert pays; extremes; lra).
      product (u / v) (ramp u - ramp o - (sigma - h / u)). product (1 - u / v) (ramp u - ramp o).
      replace (h / v) with (u / v * (h / u)) by (field; lra). apply Rmax_lub; lra.
    - generalize (ramp_pays o h v C ltac:(lra) ltac:(lra)). compare; simpl; lra.
  Qed.

  (* The tail is convex. *)
  Lemma merging_is_free v a g b h : 0 <= a -> 0 < b -> (0 < a -> 0 < g) -> 0 < h ->
    (a + b) * potential v ((a * g + b * h) / (a + b)) <= a * potential v g + b * potential v h.
  Proof.
    destruct setting as [? _]. intros [? | <-] ? ? ?.
    2: { replace (_ / _) with h by (field; lra). lra. }
    unfold potential. compare; [| lra]. assert (0 < a * g + b * h) by nra.
    assert (balance : let mean := (a * g + b * h) / (a + b) in a * (1 - g / mean) + b * (1 - h / mean) = 0)
      by (simpl; field; lra).
    set (mean := _ / (a + b)) in *. simpl in balance. assert (0 < mean) by (apply Rdiv_lt_0_compat; lra).
    pose proof (ln_gap g mean ltac:(lra) ltac:(lra)). pose proof (ln_gap h mean ltac:(lra) ltac:(lra)).
    unfold tail. set (k := ln (U * rho)).
    enough (convex : (a + b) * Rmax 0 (k - ln mean) <= a * Rmax 0 (k - ln g) + b * Rmax 0 (k - ln h))
      by (apply (Rmult_le_compat_l rho) in convex; lra).
    pose proof (Rmax_l 0 (k - ln g)). pose proof (Rmax_r 0 (k - ln g)).
    pose proof (Rmax_l 0 (k - ln h)). pose proof (Rmax_r 0 (k - ln h)).
    set (x := Rmax 0 (k - ln g)) in *. set (y := Rmax 0 (k - ln h)) in *. product a x. product b y.
    product a (x - (k - ln mean) - (1 - g / mean)).
    product b (y - (k - ln mean) - (1 - h / mean)). extremes; lra.
  Qed.
End Targets.
