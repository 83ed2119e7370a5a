(* The generated step, with its loop over the heap, ends and keeps the books. *)
From Coq Require Import Lia Sorted.
Require Export OKP.pursuit.books.

Lemma while_loop_ends {X} (invariant : nat -> X -> Prop) test body :
  (forall x, invariant O x -> test x = false) ->
  (forall n x, invariant (S n) x -> test x = true -> invariant n (body x)) ->
  forall n x, invariant n x -> exists y m, while_loop n test body x = Some y /\
  invariant m y /\ test y = false.
Proof.
  intros ended kept. induction n; intros x holds; simpl; destruct (test x) eqn:goes_on; eauto.
  now rewrite ended in goes_on.
Qed.

Definition is_heap T :=
  StronglySorted (fun a b => Segment_value a <= Segment_value b) T /\
  Forall (fun s => 0 < Segment_weight s) T.

Lemma heappush_adds {X} fields (T : list X) s : Permutation (s :: T) (heappush fields T s).
Proof. induction T; simpl; [| destruct tuple_less; [| rewrite perm_swap]]; auto. Qed.

Lemma heappush_keeps others T s : is_heap T -> 0 < Segment_weight s ->
  is_heap (heappush (fun entry => Segment_value entry :: others entry) T s).
Proof.
  intros [sorted positive] ?. split; [| apply (Permutation_Forall (heappush_adds _ T s)); auto].
  clear positive.
  induction sorted as [| a T sorted IH lowest]; [repeat constructor |]. cbn [heappush].
  destruct (tuple_less _ _) eqn:order; simpl in order.
  - assert (Segment_value s <= Segment_value a) by (revert order; compare; easy || lra).
    repeat (constructor; auto). eapply Forall_impl; [| exact lowest]. simpl. intros. lra.
  - assert (Segment_value a <= Segment_value s) by (revert order; compare; easy || lra).
    constructor; [easy |]. apply (Permutation_Forall (heappush_adds _ T s)). auto.
Qed.

Section Targets.
  Context {t : Targets__type} (setting : reachable t).
  Let plain := PursuitRule t false.

  Definition invariant I state z P :=
    Books_filled state = z /\ is_heap (Books_segments state) /\
    exists floor, @books t I (Books_segments state) floor z P.

  Section Item.
    Variables (I : list item) (z P v w : R).
    Hypothesis in_range : Targets_L t <= v <= Targets_U t.

    (* The books balance as if only the weight a of the item had been offered, and its cost c paid. *)
    Definition sweeping turns T sweep := exists a g c released floor,
      sweep = Sweep (Segment v a g) c released /\ is_heap T /\ 0 <= c <= a /\ a <= w /\
      (a = w \/ (length T <= turns)%nat) /\
      @books t (I ++ [Item v a]) (Segment v a g :: T) floor (z + c) (P + v * c).

    Lemma raised_as_shipped o weight h : PursuitRule_raised plain (Segment o weight h) v = raised t o h v.
    Proof. unfold PursuitRule_raised, raised. simpl. now destruct (_ && _). Qed.

    Lemma displace_keeps n T sweep : sweeping (S n) T sweep -> PursuitRule_displaces plain T sweep w = true ->
      let '(next, T') := PursuitRule_displace plain T sweep w in sweeping n T' next.
    Proof.
      intros (a & g & c & released & floor & -> & [sorted positive] & ? & ? & turns & B).
      destruct T as [| [o weight h] T]; [easy |]. unfold PursuitRule_displaces.
      simpl. compare; try easy. intros _.
      apply StronglySorted_inv in sorted as [sorted lowest].
      apply Forall_cons_iff in positive as [W positive].
      simpl in W, lowest, turns. unfold PursuitRule_displace, merge.
      simpl. rewrite raised_as_shipped. compare; simpl.
      - destruct (books_displace setting (w - a) B) as [? next]; auto; try lra.
        do 4 eexists. exists o. split; [reflexivity |]. split; [split; constructor; simpl; auto; lra |].
        do 3 (split; [lra || (left; lra) |]). now rewrite Rmult_plus_distr_l with (r1 := v), <- !Rplus_assoc.
      - destruct (books_displace setting weight B) as [? next]; auto; try lra.
        do 4 eexists. exists o. split; [reflexivity |]. split; [easy |]. do 2 (split; [lra |]).
        split; [destruct turns; [lra | right; lia] |].
        rewrite Rmult_plus_distr_l with (r1 := v), <- !Rplus_assoc.
        rewrite (Rminus_diag_eq weight) in next by easy.
        apply (books_with_empty _ _ _ _ _ o h), (books_reorder _ next), perm_swap.
    Qed.

    Lemma settle_keeps n state sweep : Books_filled state = z -> sweeping n (Books_segments state) sweep ->
      PursuitRule_displaces plain (Books_segments state) sweep w = false ->
      let '(x, next) := PursuitRule_settle plain state sweep w in
      0 <= x <= w /\ z + x <= 1 /\ invariant (I ++ [Item v w]) next (z + x) (P + v * x).
    Proof.
      intros fill (a & g & c & released & floor & -> & heap & ? & ? & _ & B) ended.
      pose proof (books_fit setting B). destruct (books_close w B) as [floor' closed]; [easy | |].
      { destruct (Req_dec a w); [now left | right]. constructor; [simpl; lra |].
        destruct (Books_segments state) as [| s T]; [easy |].
        destruct heap as [[_ lowest]%StronglySorted_inv _].
        assert (v <= Segment_value s)
          by (revert ended; unfold PursuitRule_displaces; simpl; compare; easy || lra).
        constructor; [easy |]. eapply Forall_impl; [| exact lowest]. simpl. intros. lra. }
      unfold PursuitRule_settle. simpl. compare.
      - replace (0 * w) with c by lra. do 2 (split; [lra |]). split; [lra | split; [easy |]].
        exists floor'. replace a with 0 in closed by lra. now apply -> @books_with_empty in closed.
      - rewrite fill, (Rmin_left c w), (Rmin_left c), Rmin_right by lra. do 2 (split; [lra |]).
        split; [easy | split; [now apply heappush_keeps |]]. exists floor'.
        apply (books_reorder _ closed), heappush_adds.
    Qed.

    Lemma step_keeps state : 0 <= w -> invariant I state z P ->
      let '(x, next) := PursuitRule_step plain state v w in
      0 <= x <= w /\ z + x <= 1 /\ invariant (I ++ [Item v w]) next (z + x) (P + v * x).
    Proof.
      intros ? (fill & heap & floor & B). unfold PursuitRule_step.
      cbn [PursuitRule_targets plain]. compare. cbv zeta.
      match goal with |- context [while_loop ?turns ?test ?body ?x] =>
        destruct (while_loop_ends
          (fun n '(state, sweep) => Books_filled state = z /\
          sweeping n (Books_segments state) sweep) test body)
          with turns x as ([last sweep] & m & -> & [] & ended)
      end.
      - intros [now sweep] (_ & a & g & c & released & ? & -> & _ & _ & _ & turns & _).
        unfold PursuitRule_displaces. destruct (Books_segments now); [easy |]. simpl in *.
        destruct turns; [compare; easy | lia].
      - intros n [now sweep] [? going] goes_on. pose proof (displace_keeps _ _ _ going goes_on).
        now destruct PursuitRule_displace.
      - split; [easy |]. rewrite Rmult_0_l. exists 0, 0, 0, 0, floor.
        do 2 (split; [easy |]). do 2 (split; [lra |]).
        split; [now right |]. rewrite Rmult_0_r, !Rplus_0_r. now apply books_open.
      - now apply (settle_keeps m).
    Qed.
  End Item.

  Lemma run I : valid I -> values_in (Targets_L t) (Targets_U t) I ->
    feasible (play plain) I /\ invariant I (state_after plain I) (filled (play plain) I) (ALG (play plain) I).
  Proof.
    apply (run_induction plain).
    - split; [easy | split; [repeat constructor; simpl; lra | exists 0; now apply books_start]].
    - intros. now apply step_keeps.
  Qed.
End Targets.
