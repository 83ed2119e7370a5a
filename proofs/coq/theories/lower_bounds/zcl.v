(* A ramp from L to U. *)
Require Import OKP.lower_bounds.ramp OKP.lower_bounds.examples.

Theorem proof : zcl_lower.
Proof.
  split; [| exists 1, 2, first_come, 2; split; [lra | exact first_come_robust]].
  intros L U A c [range C]. pose proof (robust_at_least_one A L U c C range).
  assert (fits : ln (U / L) / c + 1 / c * U / U <= 1).
  { eapply forced_fits; [apply (robust_ramp U C) | apply (robust_on_ramp _ _ _ _ _ C) |]; lra. }
  replace (1 + ln (U / L)) with (c * (ln (U / L) / c + 1 / c * U / U)) by (field; lra).
  apply (Rmult_le_compat_l c) in fits; lra.
Qed.
