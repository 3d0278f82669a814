#lang racket/base
;; A PLT Redex model of the dependency core calculus, over the levels L ⊑ H.

(require redex/reduction-semantics)
(provide DCC types step)

(define-language DCC
  (l m ::= L H)
  (s t u ::= unit (s -> t) (s * t) (s + t) (T l t))
  (e a b ::= x tt (λ x t e) (app e a) (let x a b) (pair a b) (fst e) (snd e)
     (inl t e) (inr t e) (case e x a y b) (eta l e) (bind x a b))
  (v w ::= tt (λ x t e) (pair v w) (inl t v) (inr t v) (eta l v))
  (E ::= hole (app E a) (app v E) (let x E b) (pair E b) (pair v E) (fst E) (snd E)
     (inl t E) (inr t E) (case E x a y b) (eta l E) (bind x E b))
  (Γ ::= ∅ (x t Γ))
  (x y ::= variable-not-otherwise-mentioned)
  #:binding-forms
  (λ x t e #:refers-to x)
  (let x a b #:refers-to x)
  (case e x a #:refers-to x y b #:refers-to y)
  (bind x a b #:refers-to x))

(define-judgment-form DCC
  #:mode (⊑ I I)
  [(⊑ l l)]
  [(⊑ L H)])

(define-judgment-form DCC
  #:mode (protected I I)
  [(protected unit l)]
  [(protected (s * t) l) (protected s l) (protected t l)]
  [(protected (s -> t) l) (protected t l)]
  [(protected (T m t) l) (⊑ l m)]
  [(protected (T m t) l) (protected t l)])

(define-metafunction DCC
  [(lookup (x t Γ) x) t]
  [(lookup (y t Γ) x) (lookup Γ x)]
  [(lookup ∅ x) #f])

(define-judgment-form DCC
  #:mode (types I I O)
  [(where t (lookup Γ x))
   ---------------------- Var
   (types Γ x t)]

  [----------------- Unit
   (types Γ tt unit)]

  [(types (x s Γ) e t)
   ---------------------------- Abs
   (types Γ (λ x s e) (s -> t))]

  [(types Γ e (s -> t)) (types Γ a s)
   ---------------------------------- App
   (types Γ (app e a) t)]

  [(types Γ a s) (types (x s Γ) b t)
   --------------------------------- Let
   (types Γ (let x a b) t)]

  [(types Γ a s) (types Γ b t)
   ---------------------------- Pair
   (types Γ (pair a b) (s * t))]

  [(types Γ e (s * t))
   ------------------- Fst
   (types Γ (fst e) s)]

  [(types Γ e (s * t))
   ------------------- Snd
   (types Γ (snd e) t)]

  [(types Γ e s)
   --------------------------------- Inl
   (types Γ (inl (s + t) e) (s + t))]

  [(types Γ e t)
   --------------------------------- Inr
   (types Γ (inr (s + t) e) (s + t))]

  [(types Γ e (s + u)) (types (x s Γ) a t) (types (y u Γ) b t)
   ----------------------------------------------------------- Case
   (types Γ (case e x a y b) t)]

  [(types Γ e t)
   --------------------------- Eta
   (types Γ (eta l e) (T l t))]

  [(types Γ a (T l s)) (types (x s Γ) b t) (protected t l)
   ------------------------------------------------------- Bind
   (types Γ (bind x a b) t)])

(define contract
  (reduction-relation DCC
    (--> (app (λ x t b) v) (substitute b x v))
    (--> (let x v b) (substitute b x v))
    (--> (fst (pair v w)) v)
    (--> (snd (pair v w)) w)
    (--> (case (inl t v) x a y b) (substitute a x v))
    (--> (case (inr t v) x a y b) (substitute b y v))
    (--> (bind x (eta l v) b) (substitute b x v))))

(define step (context-closure contract DCC E))
