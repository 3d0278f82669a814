-- The rules of this program's calculus are in sdc.calculus. Delete `m <= k`
-- from its rule Var, and `peek` is accepted. Laws then finds the leak.
levels L < H

def negate (secret : T[H] bool) = eta[H] (bind s = secret in not s)

def peek (secret : T[H] bool) = bind s = secret in s
