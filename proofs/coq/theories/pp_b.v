(* PP-b takes half of everything above p, and half of the first unit of weight at p. *)
Require Import OKP.lemmas.runs.

Definition invariant p I (state : PointState__type) z P :=
  let c := Rmin 1 (weight_at I p) in
  state = PointState z c /\ z <= 1 /\
  (weight_above I p <= 1 -> 2 * z = weight_above I p + c /\ 2 * P = profit_above I p + p * c).

Lemma run p I : valid I -> let r := PPbRule p in
  feasible (play r) I /\ invariant p I (state_after r I) (filled (play r) I) (ALG (play r) I).
Proof.
  intros V. apply (run_induction (PPbRule p) (fun _ => True)); auto using Forall_any; clear; unfold invariant.
  { cbn. rewrite Rmin_right by lra. split; [easy | lra]. }
  intros I state z P v w V _ ? ? _ (-> & ? & halves).
  pose proof (weight_above_nonneg I p V). pose proof (weight_at_nonneg I p V).
  rewrite weight_above_snoc, weight_at_snoc, profit_above_snoc. cbn. unfold PPbRule_step. cbn - [fit].
  set (c := Rmin 1 (weight_at I p)) in *. assert (0 <= c <= 1) by (unfold c; extremes; lra).
  compare; rewrite ?Rplus_0_r; fold c.
  - rewrite Rmult_0_l, !Rplus_0_r. split; [| split; [| split; [easy |]]]; lra.
  - destruct (fit_spec (w / 2) z) as (x & -> & ->). extremes; (split; [| split; [| split; [easy |]]]); lra.
  - subst v. destruct (fit_spec w c) as (d & -> & counted).
    assert (0 <= d <= w /\ c + d <= 1 /\ Rmin 1 (weight_at I p + w) = c + d) as (? & ? & ->)
      by (subst d; unfold c; extremes; lra).
    destruct (fit_spec (d / 2) z) as (x & -> & ->). extremes; (split; [| split; [| split; [easy |]]]); lra.
Qed.

Theorem proof : pp_b_ratio.
Proof.
  split; [| exists 1; lra]. intros p ?. split; [intros I V; now apply run |].
  apply ratio_by_one_item with p 1; try lra.
  - apply competitive_by_packings. intros I V C%critical_in_point.
    destruct (run p I V) as (F & _ & _ & halves). split; [easy |]. intros xs P.
    pose proof (profit_at_most_critical I p xs V C P). pose proof (proj2 (proj1 C)). lra.
  - apply (one_item p 1); lra.
  - unfold play. cbn. unfold PPbRule_step. cbn. compare; cbn; extremes; lra.
Qed.
