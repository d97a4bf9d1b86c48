//! Gives each `lambda` its procedure in the graph, and builds its clauses.

use super::{Destination, Lambda, Scope, Simplifier, own_name};
use crate::lower::graph::{ClauseId, Entered, Frame, FrameId, ProcedureId};
use junco_syntax::Name;
use junco_syntax::core::{Clause, ExprId};

impl Simplifier<'_> {
    /// Adds the procedure for a `lambda`, with clauses that are still empty.
    pub(super) fn declare(&mut self, scope: &Scope, expr: ExprId) -> ProcedureId {
        let source = scope.source.clone();
        let name = own_name(&source, expr);
        let procedure = self.graph.add_procedure(
            name.clone(),
            scope.place(expr).span,
            source.builtin,
            Some(self.block),
        );
        for clause in source.clauses(expr) {
            self.graph.add_clause(procedure, clause.params.len(), clause.rest.is_some());
        }
        if source.clauses(expr).is_empty() {
            self.graph.add_clause(procedure, 0, true);
        }
        self.lambdas
            .insert(procedure, Lambda { source, expr, environment: Some(scope.environment), name });
        procedure
    }

    pub(super) fn procedure_body(&mut self, procedure: ProcedureId) {
        let lambda = self.lambdas[&procedure].clone();
        let environment = lambda.environment.expect("a local procedure has an environment");
        for (index, id) in self.graph.procedures[procedure].clauses.clone().into_iter().enumerate()
        {
            self.inside(id, lambda.name.clone(), |this, frame| {
                let scope = Scope { source: lambda.source.clone(), environment, frame };
                match lambda.source.clauses(lambda.expr).get(index) {
                    Some(clause) => this.clause_body(&scope, clause),
                    None => {
                        let arguments = this.graph.blocks[this.block].params[0];
                        let expected = "arguments that some clause accepts";
                        this.fail("case-lambda", expected, arguments, scope.place(lambda.expr));
                    }
                }
            });
        }
    }

    /// Builds the code of another clause, and comes back to the current block.
    pub(super) fn inside(
        &mut self,
        clause: ClauseId,
        name: Option<Name>,
        build: impl FnOnce(&mut Self, FrameId),
    ) {
        let outside = (self.block, self.last_effect);
        self.block = self.graph.clauses[clause].entry;
        self.note_effect();
        let definition = self.graph.procedures[self.graph.clauses[clause].procedure].span;
        let frame =
            self.graph.frames.push(Frame { name, definition, entered: Entered::As(clause) });
        build(self, frame);
        (self.block, self.last_effect) = outside;
    }

    /// The current block is the clause's entry.
    pub(super) fn clause_body(&mut self, scope: &Scope, clause: &Clause) {
        let params = self.graph.blocks[self.block].params.clone();
        for (&var, value) in clause.params.iter().chain(&clause.rest).zip(params) {
            self.bind(scope, var, value);
        }
        self.expr(scope, clause.body, Destination::Return);
    }
}
