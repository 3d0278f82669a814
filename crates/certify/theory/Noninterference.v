(** * Part 2. The theory

    Coq checks all that follows, so none of it has to be trusted.

    ** Noninterference (Theorem 2.16)

    A well-typed term sends inputs that look alike to results that look alike.
    The paper derives this from a translation into STLC. Here it is a direct
    induction on derivations, which covers the four calculi at once. *)

From Coq Require Import Eqdep_dec List PArith Relations.
From Sealc Require Import Definitions.
Import ListNotations.

Lemma extend_here g x s (v : set s) : extend g x v x s = v.
Proof.
  unfold extend. destruct (Pos.eq_dec x x), (shape_eq_dec s s); try contradiction.
  symmetry. apply eq_rect_eq_dec, shape_eq_dec.
Qed.

Lemma extend_elsewhere g x y s (v : set s) t : y <> x -> extend g x v y t = g y t.
Proof. unfold extend. now destruct (Pos.eq_dec y x). Qed.

Section AnyPoset.
Variable below : relation level.
Hypothesis poset : preorder level below. (* Antisymmetry is not needed. *)

Lemma sees_below Q l m : below l m -> sees below Q m -> sees below Q l.
Proof. intros low (top & member & high). exists top. eauto using (preord_trans _ _ poset). Qed.

Lemma above_sees Q P l : above below Q P -> sees below P l -> sees below Q l.
Proof. intros higher (m & member & low). eauto using sees_below. Qed.

Lemma above_refl P : above below P P.
Proof. intros l member. exists l. auto using (preord_refl _ _ poset). Qed.

Lemma above_cons Q P l : above below Q P -> sees below Q l -> above below Q (l :: P).
Proof. intros higher seen m [<- | member]; auto. Qed.

(** Whoever does not see [l] finds all values alike at a type protected at [l].
    So in comparing two such values, one may assume that [l] is seen. *)
Lemma protected_alike Q l t : protected below l t ->
  forall a b, (sees below Q l -> alike below Q t a b) -> alike below Q t a b.
Proof.
  induction t as [| s _ t IH | s IHs t IHt | | m t IH |]; simpl; try tauto.
  - auto.
  - intros [] a b assumed. split; [apply IHs | apply IHt]; tauto.
  - intros [low | inside] a b assumed seen; eauto using sees_below.
Qed.

Lemma alike_on_extend Q G g h x s a b :
  alike_on below Q G g h -> alike below Q s a b ->
  alike_on below Q ((x, s) :: G) (extend g x a) (extend h x b).
Proof.
  intros others this y t. simpl. destruct (Pos.eq_dec y x) as [-> | other].
  - intros [= <-]. now rewrite !extend_here.
  - rewrite !extend_elsewhere by exact other. apply others.
Qed.

Theorem noninterference C G P e t (d : typing below C G P e t) Q : above below Q P ->
  forall g h, alike_on below Q G g h -> alike below Q t (meaning below d g) (meaning below d h).
Proof.
  induction d; intros higher g h inputs; simpl in *.
  - (* T_Var *) auto.
  - (* T_Unit *) exact I.
  - (* T_Let *) auto using alike_on_extend.
  - (* T_Lam *) auto using alike_on_extend.
  - (* T_App *) auto.
  - (* T_Pair *) auto.
  - (* T_Fst *) now apply IHd.
  - (* T_Snd *) now apply IHd.
  - (* T_Inl *) auto.
  - (* T_Inr *) auto.
  - (* T_Case: both runs take the same branch. *)
    specialize (IHd1 higher g h inputs).
    destruct (meaning below d1 g), (meaning below d1 h); try contradiction;
      auto using alike_on_extend.
  - (* S_Seal: only an observer who sees the level looks inside. *) auto using above_cons.
  - (* S_Unseal *) eauto using above_sees.
  - (* DCC_Eta *) auto.
  - (* DCC_Bind *) apply (protected_alike Q l); auto using alike_on_extend.
  - (* D_Eta *) auto using above_cons.
  - (* D_Bind1 *) apply IHd2, alike_on_extend; eauto using above_sees.
  - (* D_Bind2 *) apply (protected_alike Q l); auto using alike_on_extend.
  - (* D_Protected *) apply (protected_alike Q l); auto using above_cons.
Qed.

(** The theorem for each calculus of the paper. The rules of DCC ignore the
    observer, so a derivation at the empty one speaks of every observer. *)

Corollary dcc_noninterference G e t (d : typing below DCC G [] e t) Q g h :
  alike_on below Q G g h -> alike below Q t (meaning below d g) (meaning below d h).
Proof. apply noninterference. intros l []. Qed.

Corollary dccpc_noninterference G P e t (d : typing below DCCpc G P e t) g h :
  alike_on below P G g h -> alike below P t (meaning below d g) (meaning below d h).
Proof. apply noninterference, above_refl. Qed.

Corollary sealing_noninterference G P e t (d : typing below Sealing G P e t) g h :
  alike_on below P G g h -> alike below P t (meaning below d g) (meaning below d h).
Proof. apply noninterference, above_refl. Qed.

End AnyPoset.
