// The agent `df`. Its plans are atomic, so that requests take effect in the order in which they come.

@[atomic] +!kqml_received(Agent, register, Service, _)
    <- +>provider(Agent, Service);
       for (subscriber(Reader, Service) & .is_agent(Reader)) { .send(Reader, tell, provider(Agent, Service)) }.

@[atomic] +!kqml_received(Agent, deregister, Service, _)
    <- -provider(Agent, Service);
       for (subscriber(Reader, Service) & .is_agent(Reader)) { .send(Reader, untell, provider(Agent, Service)) }.

@[atomic] +!kqml_received(Reader, subscribe, Service, _)
    <- +>subscriber(Reader, Service);
       for (provider(Agent, Service) & .is_agent(Agent)) { .send(Reader, tell, provider(Agent, Service)) }.

@[atomic] +!kqml_received(Reader, search, Service, Id)
    <- .findall(Agent, provider(Agent, Service) & .is_agent(Agent), Agents);
       if (.is_agent(Reader)) { .send(Reader, tell, Agents, Id) }.

// It ignores what is broadcast.
+!kqml_received(_, Kind, _, _) : .member(Kind, [tell, untell, achieve, unachieve, signal]).
