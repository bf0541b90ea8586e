// Beliefs saved by conatus, format 1
runs(3)[source(self)].
note("two\nlines",'$text'([67,58,92]),'$double'(infinity))[source(ann)[source(bo)],urgent].
shop::~open(_1,_1)[source(self)].
'#main_1_own'::secret('$name'([65],1))[source(self)].
busy(X)[source(self)] :- (runs(X) & (X > 2)).
