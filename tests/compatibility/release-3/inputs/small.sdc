levels L < H
def main (s : T[H] unit) = eta[H] (bind x = s in x)
