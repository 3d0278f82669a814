levels L < H
def main (s : T[H] bool) = bind x = s in x
