(* Sums over lists, and the weight of an instance above and at a value. *)
Require Export OKP.statements OKP.lemmas.reals.

Section Total.
  Context {X : Type}.
  Implicit Types (f g : X -> R) (xs : list X).

  Lemma total_cons f x xs : total f (x :: xs) = f x + total f xs.
  Proof. reflexivity. Qed.
  Lemma total_snoc f xs x : total f (xs ++ [x]) = total f xs + f x.
  Proof. induction xs; simpl; lra. Qed.
  Lemma total_plus f g xs : total (fun x => f x + g x) xs = total f xs + total g xs.
  Proof. induction xs; simpl; lra. Qed.
  Lemma total_scale c f xs : total (fun x => c * f x) xs = c * total f xs.
  Proof. induction xs; simpl; [| rewrite IHxs]; lra. Qed.
  Lemma total_zero xs : total (fun _ => 0) xs = 0.
  Proof. induction xs; simpl; lra. Qed.
  Lemma total_le f g xs : (forall x, In x xs -> f x <= g x) -> total f xs <= total g xs.
  Proof. induction xs; simpl; intros H; [lra |]. apply Rplus_le_compat; auto. Qed.
  Lemma total_eq f g xs : (forall x, In x xs -> f x = g x) -> total f xs = total g xs.
  Proof. intros H. apply Rle_antisym; apply total_le; intros x Hx; rewrite (H x Hx); lra. Qed.
  Lemma total_nonneg f xs : (forall x, In x xs -> 0 <= f x) -> 0 <= total f xs.
  Proof. intros H. rewrite <- (total_zero xs). now apply total_le. Qed.
  Lemma total_member f xs y : (forall x, In x xs -> 0 <= f x) -> In y xs -> f y <= total f xs.
  Proof.
    induction xs as [| x xs IH]; simpl; intros H Hy; [easy |].
    assert (0 <= f x) by auto. assert (0 <= total f xs) by auto using total_nonneg.
    destruct Hy as [-> | Hy]; [lra |]. assert (f y <= total f xs) by auto. lra.
  Qed.
  Lemma total_filter f keep xs : total f (filter keep xs) = total (fun x => if keep x then f x else 0) xs.
  Proof. induction xs as [| x xs]; simpl; [| destruct (keep x); simpl]; lra. Qed.

  Lemma Forall_snoc (P : X -> Prop) xs x : Forall P (xs ++ [x]) <-> Forall P xs /\ P x.
  Proof. rewrite Forall_app, Forall_cons_iff. intuition. Qed.
  Lemma Forall_member {P : X -> Prop} {xs x} : Forall P xs -> In x xs -> P x.
  Proof. rewrite Forall_forall. auto. Qed.
End Total.

Definition profit_above I v := total (fun i => if v <? value i then value i * weight i else 0) I.

Lemma valid_member {I i} : valid I -> In i I -> 0 <= value i /\ 0 <= weight i.
Proof. exact (Forall_member (x := i)). Qed.
Lemma valid_snoc I v w : valid I -> 0 <= v -> 0 <= w -> valid (I ++ [Item v w]).
Proof. intros. now apply Forall_snoc. Qed.

(* Reduces a comparison of two sums over a valid instance to one of its items. *)
Ltac itemwise V :=
  first [apply total_le | apply total_eq | apply total_nonneg];
  let i := fresh "i" in let member := fresh "member" in
  intros i member; pose proof (valid_member V member); cbv beta.

Lemma weight_above_snoc I i v :
  weight_above (I ++ [i]) v = weight_above I v + if v <? value i then weight i else 0.
Proof. apply total_snoc. Qed.
Lemma weight_at_snoc I i v : weight_at (I ++ [i]) v = weight_at I v + if value i =? v then weight i else 0.
Proof. apply total_snoc. Qed.
Lemma profit_above_snoc I i v :
  profit_above (I ++ [i]) v = profit_above I v + if v <? value i then value i * weight i else 0.
Proof. apply total_snoc. Qed.

Lemma weight_above_nonneg I v : valid I -> 0 <= weight_above I v.
Proof. intros V. itemwise V. compare; lra. Qed.
Lemma weight_at_nonneg I v : valid I -> 0 <= weight_at I v.
Proof. intros V. itemwise V. compare; lra. Qed.
Lemma weight_above_falls I a b : valid I -> a <= b -> weight_above I b <= weight_above I a.
Proof. intros V ?. itemwise V. compare; lra. Qed.
Lemma weight_above_top I L s v : values_in L s I -> s <= v -> weight_above I v = 0.
Proof.
  intros B ?. rewrite <- (total_zero I). apply total_eq. intros i member.
  pose proof (Forall_member B member) as E. simpl in E. compare; lra.
Qed.
