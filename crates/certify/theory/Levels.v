(** ** Deciding the order of a program's levels

    The table of an order lists the levels strictly below each level. *)

From Coq Require Import Bool FMapPositive List MSetPositive PArith Relations.
From Sealc Require Import Definitions.
Import ListNotations.

Module Map := PositiveMap.
Module Levels := PositiveSet.

Lemma find_add {A} x y (a : A) m :
  Map.find x (Map.add y a m) = if Pos.eq_dec x y then Some a else Map.find x m.
Proof. destruct (Pos.eq_dec x y) as [-> | other]; [apply Map.gss | now apply Map.gso]. Qed.

Definition table := Map.t Levels.t.

Definition down (T : table) (m : level) : Levels.t :=
  Levels.add m (match Map.find m T with Some lower => lower | None => Levels.empty end).

(** One pass finds the whole order, if no pair comes after one that lies below it. *)
Fixpoint tabulate (pairs : list (level * level)) : table :=
  match pairs with
  | [] => Map.empty _
  | (l, m) :: lower => let T := tabulate lower in Map.add m (Levels.union (down T l) (down T m)) T
  end.

Definition is_closed (pairs : list (level * level)) (T : table) :=
  forallb (fun '(l, m) => Levels.subset (down T l) (down T m)) pairs.

Definition is_below (T : table) (l m : level) := Pos.eqb l m ||
  match Map.find m T with Some lower => Levels.mem l lower | None => false end.

Definition decides (test : level -> level -> bool) (below : relation level) :=
  forall l m, test l m = true <-> below l m.

Lemma is_below_down T l m : is_below T l m = true <-> Levels.In l (down T m).
Proof.
  unfold is_below, down. rewrite orb_true_iff, Pos.eqb_eq, Levels.add_spec.
  now destruct (Map.find m T).
Qed.

Lemma tabulate_sound all pairs : incl pairs all ->
  forall l m, Levels.In l (down (tabulate pairs) m) -> generated all l m.
Proof.
  induction pairs as [| [a b] lower IH]; intros declared l m; simpl.
  - unfold down. rewrite Map.gempty, Levels.add_spec. intros [-> | [=]]. apply rt_refl.
  - apply incl_cons_inv in declared as [step declared]. specialize (IH declared).
    unfold down at 1. rewrite find_add. destruct (Pos.eq_dec m b) as [-> | _]; [| apply IH].
    rewrite Levels.add_spec, Levels.union_spec. intros [-> | [through | direct]].
    + apply rt_refl.
    + apply rt_trans with a; [now apply IH | now apply rt_step].
    + now apply IH.
Qed.

Lemma closed_complete pairs T l m : is_closed pairs T = true ->
  generated pairs l m -> Levels.Subset (down T l) (down T m).
Proof.
  intros closed. induction 1 as [l m step | | ]; unfold Levels.Subset; auto.
  apply Levels.subset_spec. exact (proj1 (forallb_forall _ _) closed _ step).
Qed.

Theorem table_decides pairs :
  is_closed pairs (tabulate pairs) = true -> decides (is_below (tabulate pairs)) (generated pairs).
Proof.
  intros closed l m. rewrite is_below_down. split.
  - apply tabulate_sound, incl_refl.
  - intros low. apply (closed_complete _ _ _ _ closed low), Levels.add_spec. now left.
Qed.

Lemma generated_preorder pairs : preorder level (generated pairs).
Proof. apply clos_rt_is_preorder. Qed.
