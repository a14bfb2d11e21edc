"""QP methods on sparse factors of the KKT matrix. They suit many degrees of freedom."""
