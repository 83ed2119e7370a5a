(* PP-a keeps its fill at (c + W) / (1 + c), for the weight W above p and the weight c at p, capped at 1. *)
Require Import OKP.lemmas.runs.

Definition invariant p I (state : PointState__type) z P :=
  let c := Rmin 1 (weight_at I p) in
  state = PointState z c /\ 0 <= z <= 1 /\ p * z <= P /\
  (weight_above I p <= 1 -> z * (1 + c) = c + weight_above I p /\ c * p + profit_above I p <= P * (1 + c)).

Lemma step_keeps p I state z P v w : valid I -> 0 <= w -> invariant p I state z P ->
  let '(x, next) := PPaRule_step (PPaRule p) state v w in
  0 <= x <= w /\ z + x <= 1 /\ invariant p (I ++ [Item v w]) next (z + x) (P + v * x).
Proof.
  unfold invariant. intros V ? (-> & ? & ? & balance). pose proof (weight_at_nonneg I p V).
  rewrite weight_above_snoc, weight_at_snoc, profit_above_snoc.
  unfold PPaRule_step, PPaRule_request. cbn - [fit].
  set (c := Rmin 1 (weight_at I p)) in *. assert (0 <= c <= 1) by (unfold c; extremes; lra).
  compare; rewrite ?Rplus_0_r; fold c.
  - destruct (fit_spec (0 * w) z) as (x & -> & E). rewrite Rmin_left in E by lra. subst x.
    split; [| split; [| split; [easy |]]]; lra.
  - pose proof (div_times w (1 + c) ltac:(lra)) as share. set (q := w / (1 + c)) in *.
    assert (0 <= q) by (apply le_div; lra). product q c.
    destruct (fit_spec q z) as (x & -> & E). assert (0 <= x <= q /\ x <= 1 - z) by (subst x; extremes; lra).
    product (v - p) x. split; [| split; [| split; [easy | split; [| split]]]]; try lra.
    intros ?. destruct balance; [lra |].
    rewrite Rmin_left in E by (apply div_le; lra). subst x. rewrite <- share. lra.
  - subst v. destruct (fit_spec w c) as (d & -> & counted).
    assert (0 <= d <= w /\ Rmin 1 (weight_at I p + w) = c + d) as [? ->]
      by (subst d; unfold c; extremes; lra).
    pose proof (div_times (d * (1 - z)) (1 + (c + d)) ltac:(lra)). set (q := d * (1 - z) / _) in *.
    product d (1 - z). product d z. assert (0 <= q) by (apply le_div; lra). product q (c + d).
    assert (q <= 1 - z) by (apply div_le; [| product (1 - z) (1 + c)]; lra).
    destruct (fit_spec q z) as (x & -> & E). rewrite Rmin_left in E by lra. subst x.
    split; [| split; [| split; [easy | split; [| split]]]]; try lra.
    intros ?. destruct balance; [lra |]. product d (P - p * z).
    assert (p * (q * (1 + (c + d))) = p * (d * (1 - z))) by congruence. lra.
Qed.

Lemma run p I : valid I -> let r := PPaRule p in
  feasible (play r) I /\ invariant p I (state_after r I) (filled (play r) I) (ALG (play r) I).
Proof.
  intros V. apply (run_induction (PPaRule p) (fun _ => True)); auto using Forall_any.
  - unfold invariant. cbn. rewrite Rmin_right by lra. split; [easy | lra].
  - intros. now apply step_keeps.
Qed.

Theorem proof : pp_a_ratio.
Proof.
  split; [| exists 1, 1; lra]. intros p omega []. split; [intros I V; now apply run |].
  assert (0 < Rmin 1 omega <= 1) by (extremes; lra).
  apply ratio_by_one_item with p omega; try lra.
  - apply competitive_by_packings. intros I V [C <-].
    destruct (run p I V) as (F & _ & _ & _ & balance). split; [easy |]. intros xs P.
    pose proof (profit_at_most_critical I p xs V C P). pose proof (proj2 (proj1 C)). lra.
  - now apply (one_item p omega).
  - unfold play. cbn. unfold PPaRule_step, PPaRule_request. cbn. compare. cbn.
    rewrite Rminus_0_r, Rplus_0_l, Rmult_1_r, (Rmin_comm omega). apply Rmin_left, div_le; lra.
Qed.
