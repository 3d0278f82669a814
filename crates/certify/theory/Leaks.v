(** ** Refuting noninterference

    A witness is a boolean term, the [experiment]. It applies the definition to
    inputs that depend on secrets, and it is well typed for an observer who sees
    none of those secrets. If the definition were noninterfering, then so would
    the experiment be. So it is enough to run it twice, and get two results. *)

From Coq Require Import Bool List PArith Relations.
From Sealc Require Import Definitions Noninterference Levels Checker Erasure Programs.
Import ListNotations.

Record witness := {
  rules : calculus;     (* The calculus that types the definition and the experiment. *)
  spy : list level;     (* The observer who sees the leak. *)
  given : context;      (* The secrets, and the keys and coercions of that observer. *)
  subject : name;       (* Stands for the definition, as a function of the assumptions. *)
  experiment : term }.

(** [abstract [(y, t); (x, s)] e] is [\x : s. \y : t. e]. *)
Fixpoint abstract (G : context) (e : term) : term :=
  match G with [] => e | (x, s) :: outer => abstract outer (Lam x s e) end.

Section Leaks.
Context {test : level -> level -> bool} {below : relation level}.
Hypothesis poset : preorder level below.
Hypothesis decided : decides test below.

Definition is_secret (Q : list level) (t : type) : bool :=
  match t with Label l _ | Fun (Alpha l) _ => negb (is_seen test Q l) | _ => false end.

Definition refutes (p : program) (x : name) (w : witness) : option unit :=
  do _ <- infer test (rules w) (indexed (context_of p)) (term_of p x);
  do (t, function) <- erase (indexed (keys p)) (abstract (assumptions p) (term_of p x));
  let G := (subject w, t) :: given w in
  do (Sum Unit Unit, needs) <- infer test (rules w) (indexed G) (experiment w);
  do (_, erased) <- erase (indexed G) (experiment w);
  check forallb (is_seen test (spy w)) (needs ++ observer p);
  check forallb (fun '(_, t) => is_secret (spy w) t || @may_hold test (spy w) t) (given w);
  let f := evaluate function (store_of (keys p) (fun _ => constant true)) in
  let result secrets :=
    is_left (evaluate erased
      (assign (store_of (given w) (fun _ => constant secrets)) (subject w) f)) in
  check xorb (result true) (result false); Some tt.

Lemma secret_alike Q t a b : is_secret Q t = true -> alike below Q t a b.
Proof.
  unfold is_secret. intros hidden. unpack_success hidden; simpl;
    rewrite negb_true_iff, <- not_true_iff_false, (is_seen_iff test below decided) in hidden; tauto.
Qed.

(** A term that respects likeness in some variables gives a function of them that does. *)
Lemma abstract_alike C K P Q G : forall e t (d : typing below C (G ++ K) P e t),
  (forall g h, alike_on below Q G g h -> alike below Q t (meaning below d g) (meaning below d h)) ->
  exists t' (d' : typing below C K P (abstract G e) t'),
    forall g, alike below Q t' (meaning below d' g) (meaning below d' g).
Proof.
  induction G as [| [x s] outer IH]; intros e t d respects.
  - exists t, d. intros g. now apply respects.
  - apply (IH _ _ (T_Lam _ _ _ _ x d)). simpl. auto using alike_on_extend.
Qed.

Theorem check_witness p x w : refutes p x w = Some tt -> ~ noninterfering below p x.
Proof.
  unfold refutes. intros checked secure.
  destruct infer as [[s P] |] eqn:typed; [| easy].
  pose proof (infer_sound _ _ poset decided _ _ _ _ _ typed P (above_refl _ poset P)) as d.
  destruct erase as [[t function] |] eqn:erases; [| easy].
  destruct (infer _ _ _ (experiment w)) as [[[| | | [] [] | |] needs] |] eqn:accepted; try easy.
  destruct (erase _ (experiment w)) as [[? erased] |] eqn:erases_experiment; [| easy].
  destruct forallb eqn:seen in checked; [| easy]. destruct forallb eqn:hidden in checked; [| easy].
  rewrite forallb_app in seen.
  apply andb_prop in seen as [needed%(all_seen _ _ decided) higher%(all_seen _ _ decided)].
  (* The definition, as a function of the assumptions, looks like itself. *)
  destruct (abstract_alike _ _ _ (spy w) _ _ _ d) as (t' & closed & self).
  { intros g h. apply secure; [now exists _, _, d | exact higher]. }
  destruct (erase_keeps_meaning _ _ _ _ _ _ closed) as (? & also & f_value).
  rewrite erases in also. injection also as <- <-.
  rewrite (f_value _ _ (agrees_store_of _ _)) in checked.
  (* So the two runs of the experiment look alike. *)
  pose proof (infer_sound _ _ poset decided _ _ _ _ _ accepted _ needed) as trial.
  destruct (erase_keeps_meaning _ _ _ _ _ _ trial) as (? & also & result).
  rewrite erases_experiment in also. injection also as -> <-.
  rewrite !(result _ _ (agrees_extend _ _ _ _ _ _ (agrees_store_of _ _))) in checked.
  set (f := meaning below closed _) in checked.
  set (inputs secrets := extend (fun _ => constant secrets) (subject w) f).
  assert (runs : alike below (spy w) _
    (meaning below trial (inputs true)) (meaning below trial (inputs false))).
  { apply noninterference, alike_on_extend; [auto using above_refl .. | apply self].
    intros y r found. apply (lookup_all _ _ _ _ hidden), orb_prop in found as [secret | key].
    - now apply secret_alike.
    - eapply held_alike; eauto using above_refl. }
  unfold inputs in runs. simpl in runs. now repeat destruct (meaning below trial _).
Qed.
End Leaks.
