(* A ramp from l to u, and a jump to an ever higher value. *)
Require Import OKP.lower_bounds.ramp OKP.lower_bounds.examples.

Theorem proof : interval_lower.
Proof.
  split; [| exists 1, 1, halving, 2; split; [lra | exact halving_competitive]].
  intros l u A c [interval C]. apply le_by_any_margin. intros margin ?.
  assert (u <= u / margin) by (apply le_div; nra).
  assert (bounded : consistent A l (u / margin) l u c) by now apply (competitive_on_fewer _ _ _ _ C).
  assert (1 <= c) by (apply (consistent_at_least_one _ _ _ _ _ _ bounded); lra).
  assert (fits : 0 + (2 + ln (u / l) - u / (u / margin)) / c <= 1).
  { apply (jump_fits _ (ramp_starts A l ltac:(lra)) bounded); lra. }
  replace (u / (u / margin)) with margin in fits by (field; lra). rewrite Rplus_0_l in fits.
  apply (Rmult_le_compat_r c) in fits; [rewrite div_times in fits |]; lra.
Qed.
