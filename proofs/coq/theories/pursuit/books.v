(* Pursuit's invariant. The segments are the top unit of weight of the items so far: all that was offered
   above some floor, and some of what was offered at it. *)
From Coq Require Export Permutation.
Require Export OKP.lemmas.runs OKP.pursuit.potential.

Definition over (g : R -> R -> R) :=
  total (fun s => Segment_weight s * g (Segment_value s) (Segment_held s)).
Definition offered (f : R -> R) := total (fun i => weight i * f (value i)).

Lemma over_cons g o w h T : over g (Segment o w h :: T) = w * g o h + over g T.
Proof. reflexivity. Qed.
Lemma offered_snoc f I v w : offered f (I ++ [Item v w]) = offered f I + w * f v.
Proof. unfold offered. now rewrite total_snoc. Qed.

Section Targets.
  Context {t : Targets__type} (setting : reachable t).
  Notation L := (Targets_L t). Notation l := (Targets_lower t).
  Notation sigma := (Targets_consistent_share t).
  Notation U := (Targets_U t). Notation u := (Targets_upper t). Notation rho := (Targets_robust_share t).

  (* While the floor is at most u, nothing above u has been displaced: the prediction may be correct. *)
  Definition holds_its_share floor o h :=
    floor <= o /\ (o = 0 \/ L <= o <= U) /\ rho * o <= h /\ (floor <= u -> l <= o -> sigma * o <= h).
  Definition sound floor s :=
    0 <= Segment_weight s /\ (0 < Segment_weight s ->
    holds_its_share floor (Segment_value s) (Segment_held s)).

  Record books I T floor z P : Prop := {
    floor_nonneg : 0 <= floor;
    all_sound : Forall (sound floor) T;
    unit_weight : over (fun _ _ => 1) T = 1;
    profit_is_held : over (fun _ h => h) T = P;
    capacity_is_kept : z + over (potential t) T <= 1;
    only_offered : forall f, (forall o, 0 <= f o) -> f 0 = 0 -> over (fun o _ => f o) T <= offered f I;
    all_above_floor : forall f, (forall o, o <= floor -> f o = 0) -> over (fun o _ => f o) T = offered f I }.

  Lemma share_covers floor o h : holds_its_share floor o h -> covered t o h.
  Proof. unfold holds_its_share, covered. lra. Qed.

  Lemma over_le floor T f g : Forall (sound floor) T ->
    (forall s, In s T -> 0 < Segment_weight s -> let (o, h) := (Segment_value s, Segment_held s) in
       holds_its_share floor o h -> f o h <= g o h) -> over f T <= over g T.
  Proof.
    intros S H. apply total_le. intros s member. destruct (Forall_member S member) as [[? | <-] ?]; [| lra].
    apply Rmult_le_compat_l; [lra |]. apply H; auto.
  Qed.

  Lemma books_start : books [] [Segment 0 (0 + 1) 0] 0 0 0.
  Proof.
    destruct setting as [? _]. split; unfold over; simpl; try lra.
    - constructor; [| easy]. unfold sound, holds_its_share. simpl. lra.
    - unfold potential, ramp. compare. lra.
    - intros f _ ->. lra.
    - intros f ->; lra.
  Qed.

  Lemma books_fit {I T floor z P} : books I T floor z P -> z <= 1.
  Proof.
    intros [_ S _ _ ? _ _]. enough (over (fun _ _ => 0) T <= over (potential t) T) as H.
    - unfold over at 1 in H. rewrite (total_eq _ (fun _ => 0)), total_zero in H by (intros; lra). lra.
    - apply (over_le floor); [easy |]. intros s _ _ ?%share_covers. now apply potential_nonneg.
  Qed.

  Lemma books_reorder {I T floor z P} T' : books I T floor z P -> Permutation T T' -> books I T' floor z P.
  Proof.
    intros [] same. assert (E : forall g, over g T' = over g T).
    { clear - same. intros g. unfold over. induction same; simpl; lra. }
    split; try setoid_rewrite E; auto. now apply (Permutation_Forall same).
  Qed.

  Lemma books_with_empty I T floor z P o h : books I (Segment o 0 h :: T) floor z P <-> books I T floor z P.
  Proof.
    assert (E : forall g, over g (Segment o 0 h :: T) = over g T) by (intros; rewrite over_cons; lra).
    split; intros [? S]; split; try (intros; now (rewrite <- E + rewrite E); auto); try easy.
    - now inversion S.
    - constructor; [split; simpl; lra | easy].
  Qed.

  Lemma books_open {I T floor z P} v :
    books I T floor z P -> books (I ++ [Item v 0]) (Segment v 0 0 :: T) floor z P.
  Proof.
    intros []. apply books_with_empty. split; auto; intros; rewrite offered_snoc, Rmult_0_l, Rplus_0_r; auto.
  Qed.

  Lemma floor_rises floor higher T : Forall (sound floor) T -> floor <= higher ->
    Forall (fun s => higher <= Segment_value s) T -> Forall (sound higher) T.
  Proof.
    rewrite !Forall_forall. intros S ? above s member. generalize (S s member), (above s member).
    unfold sound, holds_its_share. intuition lra.
  Qed.

  (* The item of value v has displaced the weight a, and now displaces q more of the lowest segment. *)
  Lemma books_displace {I T floor z P v a g o w h} q :
    books (I ++ [Item v a]) (Segment v a g :: Segment o w h :: T) floor z P ->
    Forall (fun s => o <= Segment_value s) T -> o < v -> L <= v <= U -> 0 < q <= w ->
    let held := raised t o h v in let cost := q * (held - h) / v in
    0 <= cost <= q /\
    books (I ++ [Item v (a + q)]) (Segment v (a + q)
      ((a * g + q * held) / (a + q)) :: Segment o (w - q) h :: T)
      o (z + cost) (P + v * cost).
  Proof.
    pose proof (proj1 setting). intros [? S one earned kept only all] lowest ? ? ? held cost.
    apply Forall_cons_iff in S as [[A merged] S].
    apply Forall_cons_iff in S as [[_ share] S]. simpl in A, merged, share.
    specialize (share ltac:(lra)). pose proof (share_covers _ _ _ share) as C.
    pose proof (held_nonneg t setting o h C).
    assert (0 < rho * v) by nra. product (sigma - rho) v. product (1 - sigma) v.
    assert (Held : h <= held <= h + v /\ rho * v <= held /\ (o <= u -> l <= v -> sigma * v <= held)).
    { unfold held, raised. compare; simpl; extremes; lra. }
    assert (floor <= o) by apply share. product q (held - h). product q (v - (held - h)).
    split; [split; [apply le_div | apply div_le]; lra |].
    assert (mean : forall x, (0 < a -> x <= g) -> x <= held -> x <= (a * g + q * held) / (a + q)).
    { intros x ? ?. apply le_div; [lra |]. product q (held - x).
      destruct A as [| <-]; [product a (g - x) |]; lra. }
    split; rewrite ?over_cons in *; try lra.
    - constructor; [| constructor; [| now apply (floor_rises floor)]]; split; simpl; try lra; intros _.
      + repeat split; try lra; intros; apply mean; try lra; intros positive; apply merged; lra.
      + revert share. unfold holds_its_share. lra.
    - rewrite <- earned. unfold cost. field. lra.
    - pose proof (displacing_pays t setting o h v C ltac:(lra) ltac:(lra)) as pays. fold held in pays.
      apply (Rmult_le_compat_l q) in pays; [| lra].
      assert (positive : 0 < a -> 0 < g) by (intros (_ & _ & ? & _)%merged; lra).
      pose proof (merging_is_free t setting v a g q held A ltac:(lra) positive ltac:(lra)). unfold cost. lra.
    - intros f F Z. generalize (only f F Z), (F o).
      rewrite !over_cons, !offered_snoc. intros. product q (f o). lra.
    - intros f F. generalize (all f ltac:(intros; apply F; lra)).
      rewrite !over_cons, !offered_snoc, (F o); lra.
  Qed.

  (* What is left of the item is worth no more than any segment. *)
  Lemma books_close {I T floor z P v a} w : books (I ++ [Item v a]) T floor z P -> a <= w ->
    a = w \/ Forall (fun s => v <= Segment_value s) T -> exists floor, books (I ++ [Item v w]) T floor z P.
  Proof.
    intros B ? [<- | above]; [eauto |]. destruct B as [? S ? ? ? only all]. exists (Rmax floor v).
    split; auto; [extremes; lra | extremes; [apply (floor_rises floor) |]; easy | |].
    - intros f F Z. generalize (only f F Z), (F v). rewrite !offered_snoc. intros. product (w - a) (f v). lra.
    - intros f F. rewrite all by (intros; apply F; extremes; lra).
      rewrite !offered_snoc, (F v) by apply Rmax_r. lra.
  Qed.
End Targets.
