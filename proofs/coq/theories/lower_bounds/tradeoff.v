(* The prediction L gives the first bound, and the prediction U the second. *)
Require Import OKP.lower_bounds.ramp OKP.lower_bounds.examples.

Theorem proof : tradeoff_lower.
Proof.
  split.
  - intros L U A eta gamma (range & ? & guarantees). pose proof (ln_ratio_nonneg L U range).
    destruct (guarantees L) as [low _]; [lra |]. destruct (guarantees U) as [high safe]; [lra |].
    assert (1 <= eta) by (apply (consistent_at_least_one _ _ _ _ _ _ low); lra). apply Rmax_lub.
    + assert (fits : 0 + (2 + ln (L / L) - L / U) / eta <= 1).
      { apply (jump_fits U (ramp_starts (A L) L ltac:(lra)) low); lra. }
      rewrite Rplus_0_l, ln_div in fits by lra.
      apply (Rmult_le_compat_r eta) in fits; [rewrite div_times in fits |]; lra.
    + assert (fits : ln (U / L) / gamma + (2 + ln (U / U) - U / U) / eta <= 1).
      { eapply (jump_fits U); [apply (robust_ramp U safe) | exact high | ..]; lra. }
      replace (U / U) with 1 in fits by (field; lra). rewrite ln_1 in fits.
      pose proof (Rinv_0_lt_compat eta ltac:(lra)). apply div_le; [lra |].
      pose proof (div_times 1 eta). product eta (1 - ln (U / L) / gamma - 1 / eta). lra.
  - exists 1, 2, (fun _ => first_come), 2, 2. split; [lra | split].
    + rewrite ln_div by lra. pose proof (ln_gap 2 1). lra.
    + split; [apply first_come_competitive | apply first_come_robust].
Qed.
