(** ** A type checker, proved sound

    A certificate holds no derivations. It runs this checker instead. *)

From Coq Require Import Bool List PArith Relations.
From Sealc Require Import Definitions Noninterference Levels.
Import ListNotations.

(** The checkers fail with [None]. [do pattern <- a; b] fails unless [a] gives
    a result that fits the pattern, and [check test; b] unless the test holds. *)
Notation "'do' p <- a ; b" := (match a with Some p => b | _ => None end)
  (at level 200, p pattern, a at level 100, b at level 200, only parsing).
Notation "'check' test ; b" := (if test then b else None)
  (at level 200, test at level 100, b at level 200, only parsing).

(** Takes apart the hypothesis [H], which says that a checker has succeeded. *)
Ltac unpack_success H :=
  repeat match type of H with
  | match ?a with _ => _ end = _ =>
      (is_var a; destruct a) + destruct a eqn:?; try discriminate H
  end;
  try match type of H with Some _ = _ => injection H; clear H; intros end; subst.

Definition type_eq_dec (s t : type) : {s = t} + {s <> t}.
Proof. decide equality; apply Pos.eq_dec. Defined.

(** The checkers keep a context as a search tree. *)
Definition indexed (G : context) : Map.t type :=
  fold_right (fun '(x, t) => Map.add x t) (Map.empty _) G.

Lemma find_indexed x G : Map.find x (indexed G) = lookup x G.
Proof.
  induction G as [| [y t] G IH]; simpl; [apply Map.gempty |]. now rewrite find_add, IH.
Qed.

Section Checker.
Variable test : level -> level -> bool.

Definition is_seen (P : list level) (l : level) := existsb (test l) P.

Fixpoint is_protected (l : level) (t : type) : bool :=
  match t with
  | Unit => true
  | Fun _ t => is_protected l t
  | Prod s t => is_protected l s && is_protected l t
  | Label m t => test l m || is_protected l t
  | Sum _ _ | Alpha _ => false
  end.

Definition union (A B : list level) := nodup Pos.eq_dec (A ++ B).
Definition outside (m : level) := filter (fun l => negb (test l m)).

(** In DCCpc, D_Protected removes each need for a level that the type protects. *)
Definition conclude (C : calculus) (t : type) (needs : list level) : option (type * list level) :=
  match C with
  | DCCpc => Some (t, filter (fun l => negb (is_protected l t)) needs)
  | _ => Some (t, needs)
  end.

(** Finds the type of [e], and the levels that its observer needs to see. *)
Fixpoint infer (C : calculus) (G : Map.t type) (e : term) : option (type * list level) :=
  match e, C with
  | Var x, _ => do t <- Map.find x G; conclude C t []
  | Tt, _ => conclude C Unit []
  | Let x a b, _ =>
      do (s, A) <- infer C G a; do (t, B) <- infer C (Map.add x s G) b; conclude C t (union A B)
  | Lam x s b, _ => do (t, B) <- infer C (Map.add x s G) b; conclude C (Fun s t) B
  | App f a, _ =>
      do (Fun s t, F) <- infer C G f; do (s', A) <- infer C G a;
      check type_eq_dec s s'; conclude C t (union F A)
  | Pair a b, _ =>
      do (s, A) <- infer C G a; do (t, B) <- infer C G b; conclude C (Prod s t) (union A B)
  | Fst e, _ => do (Prod s _, E) <- infer C G e; conclude C s E
  | Snd e, _ => do (Prod _ t, E) <- infer C G e; conclude C t E
  | Inl t e, _ => do (s, E) <- infer C G e; conclude C (Sum s t) E
  | Inr s e, _ => do (t, E) <- infer C G e; conclude C (Sum s t) E
  | Case e x a y b, _ =>
      do (Sum r s, E) <- infer C G e;
      do (t, A) <- infer C (Map.add x r G) a; do (t', B) <- infer C (Map.add y s G) b;
      check type_eq_dec t t'; conclude C t (union E (union A B))
  | Seal l e, Sealing | Eta l e, DCCpc =>
      do (t, E) <- infer C G e; conclude C (Label l t) (outside l E)
  | Unseal l e, Sealing =>
      do (Label m t, E) <- infer C G e; check Pos.eq_dec l m; conclude C t (union [l] E)
  | Eta l e, DCC => do (t, E) <- infer C G e; conclude C (Label l t) E
  | Bind x a b, DCC =>
      do (Label l s, A) <- infer C G a; do (t, B) <- infer C (Map.add x s G) b;
      check is_protected l t; conclude C t (union A B)
  | Bind x a b, DCCpc =>
      do (Label l s, A) <- infer C G a; do (t, B) <- infer C (Map.add x s G) b;
      conclude C t (union [l] (union A B))
  | _, _ => None
  end.

(** Checks each definition at the observer [P], and gives the type of every name. *)
Fixpoint infer_all C P (G : Map.t type) (defined : list (name * term)) : option (Map.t type) :=
  match defined with
  | [] => Some G
  | (x, e) :: later =>
      do (t, needs) <- infer C G e; check forallb (is_seen P) needs;
      infer_all C P (Map.add x t G) later
  end.

Variable below : relation level.
Hypothesis poset : preorder level below.
Hypothesis decided : decides test below.

Lemma is_seen_iff P l : is_seen P l = true <-> sees below P l.
Proof.
  unfold is_seen, sees. rewrite existsb_exists. now setoid_rewrite (decided l).
Qed.

Lemma all_seen P needs : forallb (is_seen P) needs = true -> above below P needs.
Proof. rewrite forallb_forall. intros seen l member. now apply is_seen_iff, seen. Qed.

Lemma is_protected_sound l t : is_protected l t = true -> protected below l t.
Proof.
  induction t; simpl; rewrite ?andb_true_iff, ?orb_true_iff, ?(decided l); intuition discriminate.
Qed.

Lemma above_union P A B : above below P (union A B) -> above below P A /\ above below P B.
Proof. split; intros l member; apply H, nodup_In, in_or_app; auto. Qed.

Lemma above_outside P m E : above below P (outside m E) -> above below (m :: P) E.
Proof.
  intros seen l member. destruct (test l m) eqn:low.
  - exists m. split; [now left | now apply decided].
  - destruct (seen l) as (top & ? & ?); [apply filter_In; now rewrite low |].
    exists top. auto with datatypes.
Qed.

(** D_Protected may add any number of protected levels to the observer. *)
Lemma raise_protected G e t raised : (forall l, In l raised -> protected below l t) ->
  forall P, (forall Q, above below Q P -> above below Q raised -> typing below DCCpc G Q e t) ->
  typing below DCCpc G P e t.
Proof.
  induction raised as [| l raised IH]; intros safe P typed.
  - apply typed; [now apply above_refl | intros l []].
  - specialize (IH (fun m member => safe m (or_intror member))).
    destruct (is_seen P l) eqn:seen.
    + apply is_seen_iff in seen. eauto 6 using above_cons, above_sees.
    + apply (D_Protected below DCCpc _ _ (l := l)); auto with datatypes.
      * apply IH. intros Q higher rest. apply typed; [| apply above_cons]; auto with datatypes.
        intros m member. auto with datatypes.
      * now rewrite <- is_seen_iff, seen.
Qed.

Lemma conclude_sound C G e s t needed needs :
  conclude C s needed = Some (t, needs) ->
  (forall P, above below P needed -> typing below C G P e s) ->
  forall P, above below P needs -> typing below C G P e t.
Proof.
  intros result typed P seen. destruct C; injection result as <- <-; auto.
  apply (raise_protected _ _ _ (filter (fun l => is_protected l s) needed)).
  - intros l [_ safe]%filter_In. now apply is_protected_sound.
  - intros Q higher raised. apply typed. intros l member.
    destruct (is_protected l s) eqn:safe.
    + apply raised, filter_In. auto.
    + apply (above_sees _ poset Q P l higher), seen, filter_In. now rewrite safe.
Qed.

Theorem infer_sound C e : forall G t needs, infer C (indexed G) e = Some (t, needs) ->
  forall P, above below P needs -> typing below C G P e t.
Proof.
  (* Each case of the checker is one rule, followed by [conclude]. *)
  induction e; intros G result needs found; cbn [infer] in found; unpack_success found;
    apply (conclude_sound _ _ _ _ _ _ _ found); clear found; intros P seen;
    repeat match goal with H : above _ _ (union _ _) |- _ => apply above_union in H as [? ?] end;
    try rewrite find_indexed in *;
    once (econstructor; solve [eauto using above_outside, is_protected_sound with datatypes]).
Qed.

Theorem infer_all_sound C P x t defined : forall G types,
  infer_all C P (indexed G) defined = Some types -> Map.find x types = Some t ->
  typing below C G P (fold_right (fun '(y, e) => Let y e) (Var x) defined) t.
Proof.
  induction defined as [| [y e] later IH]; simpl; intros G types checked found;
    unpack_success checked.
  - constructor. now rewrite <- find_indexed.
  - econstructor; eauto using infer_sound, all_seen.
Qed.

End Checker.
