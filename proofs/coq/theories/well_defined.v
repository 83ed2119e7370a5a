(* What the statements speak of exists. F is reached at V = U or at V = min (U, u gamma / eta). *)
Require Import OKP.lemmas.runs.

Lemma F_exists L U l u eta gamma : frontier_setting L U l u eta gamma -> exists F, is_F L U l u eta gamma F.
Proof.
  intros (? & ? & ?). set (f := load L U l u eta gamma). set (peak := Rmin U (u * gamma / eta)).
  assert (u <= u * gamma / eta) by (apply le_div; nra).
  assert (u <= peak <= U /\ (peak = U \/ peak = u * gamma / eta)) as [? place]
    by (unfold peak; extremes; lra).
  assert (peak * eta <= u * gamma).
  { rewrite <- (div_times (u * gamma) eta) by lra. apply Rmult_le_compat_r, Rmin_r. lra. }
  exists (Rmax (f U) (f peak)). split; [extremes; [exists peak | exists U]; split; try easy; lra |].
  intros ? (V & ? & <-). fold f. enough (f V <= f U \/ f V <= f peak) by (extremes; lra).
  pose proof (Rinv_0_lt_compat eta ltac:(lra)). pose proof (Rinv_0_lt_compat gamma ltac:(lra)).
  assert (logs : forall x, 0 < x -> ln (U * eta / (gamma * x)) = ln (U * eta) - ln gamma - ln x).
  { intros. rewrite ln_div, (ln_mult gamma) by nra. lra. }
  unfold f, load. rewrite !logs by lra. set (k := ln (U * eta) - ln gamma).
  destruct (max_spec 0 (k - ln V)) as [[_ ->] | [_ ->]]; [right | left].
  - pose proof (Rmax_r 0 (k - ln peak)). pose proof (ln_gap peak V ltac:(lra) ltac:(lra)).
    product (/ gamma) (Rmax 0 (k - ln peak) - (k - ln peak) + (ln V - ln peak - (1 - peak / V))).
    enough (0 <= (peak - V) * (u * gamma - peak * eta) / (V * peak * eta * gamma)) as gain.
    { replace (_ / (V * peak * eta * gamma)) with ((1 - peak / V) / gamma + (u / V - u / peak) / eta) in gain
        by (field; lra). lra. }
    apply le_div; [repeat apply Rmult_lt_0_compat; lra |].
    destruct place as [-> | E]; [nra |]. rewrite E, div_times; lra.
  - pose proof (Rmax_l 0 (k - ln U)). pose proof (inverse_le V U ltac:(lra)).
    product u (1 / V - 1 / U). product (/ eta) (u / V - u / U). product (/ gamma) (Rmax 0 (k - ln U)). lra.
Qed.

Lemma algorithm_as_rule (A : algorithm) : exists r, forall seen i, play r seen i = A seen i.
Proof.
  set (r := {| start _ := []; step seen v w := (A seen (Item v w), seen ++ [Item v w]) |}).
  assert (state : forall seen, state_after r seen = seen).
  { induction seen as [| [v w] seen IH] using rev_ind; [easy |]. now rewrite state_after_snoc, IH. }
  exists r. intros seen [v w]. unfold play. now rewrite state.
Qed.

Theorem proof : well_defined.
Proof.
  split; [exact optimum_exists | split; [| split; [exact F_exists | split;
    [apply one_item | exact algorithm_as_rule]]]].
  intros I V (i & member & ?). destruct (critical_value_exists I V) as [none |]; [| easy].
  specialize (none i member). lra.
Qed.
