import os

import numpy as np

from snopt_py.qp.square_root import triangular_factor

E=lambda k,d: float(os.environ.get(k,d))
MODE,R0,GROW,SHR,FLOOR=E('MODE',0),E('R0',1),E('GROW',2),E('SHR',1),E('FLOOR',1e-12)
class Damping:
    def __init__(self, evaluator, jacobian, nonlinear, unit):
        self.evaluator, self.jacobian, self.columns, self.unit = evaluator, jacobian, np.flatnonzero(nonlinear), np.array(unit)[np.flatnonzero(nonlinear)]
        self.radius=None; self.D=np.zeros(len(self.columns)); self.big=np.zeros(len(self.columns))
    def root(self, point, multipliers):
        ev=self.evaluator; units=ev.units; cols=self.columns
        J=self.jacobian(point.x*units.column)
        R=triangular_factor(J)[:,cols]*(units.column[cols]*self.unit/np.sqrt(units.objective))
        if not np.isfinite(R).all(): return None
        x=point.x[cols]/self.unit
        L=np.linalg.norm(R,axis=0)
        if MODE==0: D=np.maximum(self.D,L)
        elif MODE==1: D=np.ones(len(L))
        elif MODE==2: D=units.column[cols]*self.unit/ev.typical.column[cols]
        elif MODE==3:
            self.big=np.maximum(self.big,np.abs(x)); D=1/np.where(self.big>0,self.big,1)
        elif MODE==4:
            if not self.big.any(): self.big=np.where(x!=0,np.abs(x),1)
            D=1/np.maximum(self.big,np.abs(x))
        elif MODE==5: D=L
        self.D=D=np.where(D>0,D,D.max() or 1)
        g=point.reduced_gradient(np.array(multipliers))[cols]*self.unit
        lo,up=ev.problem.lower[cols],ev.problem.upper[cols]
        free=~(((point.x[cols]<=lo)&(g>0))|((point.x[cols]>=up)&(g<0)))
        if self.radius is None: self.radius=R0*(np.linalg.norm(D*x) or np.sqrt(2*abs(point.objective)) or 1)
        mu=0
        if free.any():
            _,s,vt=np.linalg.svd(R[:,free]/D[free]); s=np.pad(s,(0,len(vt)-len(s)))
            w=vt@(g/D)[free]
            mu=(FLOOR*s.max())**2 or 1e-300
            for _ in range(30):
                p=w/(s*s+mu); l=np.linalg.norm(p)
                if l<=1.1*self.radius: break
                mu+=(l/self.radius-1)*l*l/(p@(p/(s*s+mu)))
        mu=max(mu,(FLOOR*(L/D).max())**2)
        self.mu=mu
        return np.linalg.qr(np.vstack([R,np.diag(np.sqrt(mu)*D)]),'r')
    def follow(self, old, new, length, direction):
        if self.radius is None: return
        s=np.linalg.norm(self.D*(new.x-old.x)[self.columns]/self.unit)
        if length>=1: self.radius=max(self.radius,GROW*s)
        else: self.radius=SHR*s
