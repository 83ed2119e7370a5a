(* A ramp from L to u, a jump to V, and a ramp on to U from where robustness asks for more. *)
Require Import OKP.lower_bounds.ramp OKP.lower_bounds.examples.
Require OKP.well_defined.

Lemma load_fits A L U l u eta gamma V : frontier_setting L U l u eta gamma ->
  consistent A L U l u eta -> robust A L U gamma -> u <= V <= U -> load L U l u eta gamma V <= 1.
Proof.
  intros (? & ? & ?) C safe ?. unfold load.
  pose proof (robust_ramp l safe ltac:(lra) ltac:(lra) ltac:(lra)) as start.
  set (resume := V * gamma / eta). assert (V <= resume) by (apply le_div; nra).
  replace (U * eta / (gamma * V)) with (U / resume) by (unfold resume; field; lra).
  destruct (Rle_dec U resume).
  { rewrite Rmax_left by (rewrite ln_div by lra; pose proof (ln_monotone U resume); lra).
    pose proof (jump_fits V start C). lra. }
  rewrite Rmax_right by (apply ln_ratio_nonneg; lra). apply le_by_any_margin. intros margin ?.
  pose proof (inverse_le eta gamma ltac:(lra)). pose proof (inverse_le 1 eta ltac:(lra)).
  assert (jump := ramp_and_jump V (1 - margin) start C ltac:(lra) ltac:(lra) ltac:(lra) ltac:(lra)).
  assert (E : earns A (jumped L u V (1 - margin)) (1 / eta * (V * (1 - margin)))).
  { apply (consistent_on_jump _ _ _ _ _ _ _ _ C); lra. }
  assert (tail : forall s, resume <= s <= U -> earns A (topped L s) (1 / gamma * s)).
  { intros. apply (robust_on_ramp _ _ _ _ _ safe); lra. }
  eassert (resumed : forced A (topped L resume) resume _).
  { apply (forced_next _ resume 1 jump E); [lra |].
    intros I J. apply (topped_next L V); [apply (jumped_within _ _ _ _ _ J) | ..]; lra. }
  apply (ramp U (1 / gamma)) in resumed; auto; try lra.
  pose proof (forced_fits resumed (tail U ltac:(lra)) ltac:(lra)) as fits.
  replace (1 / eta * _ * _) with ((1 - margin) * (1 / eta - 1 / gamma)) in fits
    by (unfold resume; field; lra).
  replace (1 / gamma * U / U) with (1 / gamma) in fits by (field; lra).
  product margin (1 - 1 / eta + 1 / gamma). lra.
Qed.

Theorem proof : frontier_lower.
Proof.
  split; split.
  - intros L U l u eta gamma F A (setting & [(V & ? & <-) _] & C & safe). now apply (load_fits A).
  - assert (setting : frontier_setting 1 2 1 2 2 2) by (unfold frontier_setting; lra).
    destruct (well_defined.F_exists _ _ _ _ _ _ setting) as [F ?]. exists 1, 2, 1, 2, 2, 2, F, first_come.
    do 2 (split; [easy |]). split; [apply first_come_competitive | apply first_come_robust].
  - intros L U r eta A (? & ? & C & safe). pose proof (div_times U L).
    product L (U / L - r). product L (r - 1).
    product U (r - 1). assert (L <= U / r <= U) by (split; [apply le_div | apply div_le]; lra).
    assert (1 <= eta) by (apply (consistent_at_least_one _ _ _ _ _ _ C); lra). product eta (r - 1).
    assert (fits : ln (U / r / L) / (r * eta) + (2 + ln (U / r / (U / r)) - U / r / U) / eta <= 1).
    { eapply (jump_fits U); [apply (robust_ramp (U / r) safe) | exact C | ..]; lra. }
    replace (U / r / (U / r)) with 1 in fits by (field; lra). rewrite ln_1 in fits.
    replace (U / r / L) with (U / (L * r)) in fits by (field; lra).
    apply (Rmult_le_compat_l eta) in fits; [| lra]. rewrite Rmult_1_r in fits.
    eapply Rle_trans; [| exact fits]. right. field. lra.
  - exists 1, 2, 1, 2, first_come. do 2 (split; [lra |]).
    split; [apply first_come_competitive | rewrite Rmult_1_l; apply first_come_robust].
Qed.
