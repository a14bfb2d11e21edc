def funobj(x):
    raise KeyboardInterrupt


funcon = funobj
