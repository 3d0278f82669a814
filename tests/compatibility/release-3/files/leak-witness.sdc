calculus sdc
levels L < H
observer L

def main (s : T[H] bool) : bool = bind x = s in x

def left : bool = main (eta[H] true)

def right : bool = main (eta[H] false)
