//! A shop whose discount rules are written in Scheme, by someone it does not fully trust.
//!
//!     cargo run --example embedding

use junco::{Capture, Error, Function, Host, HostType, Library, Result, Symbol, Vm};
use std::time::{Duration, Instant};

struct Order {
    customer: &'static str,
    prices: Vec<u32>,
}

impl HostType for Order {
    const NAME: &str = "order";

    fn methods(library: Library) -> Library {
        library
            .method("order-prices", |_, order: &Order, ()| Ok(order.prices.clone()))
            .typed("(-> order (Listof Integer))")
            .method("order-customer", |_, order: &Order, ()| Ok(Symbol(order.customer.into())))
            .typed("(-> order Symbol)")
    }
}

const RULES: &str = r#"
(import (shop))
(define (discount [order : order]) : Integer
  (let ((total (apply + (order-prices order))))
    (display (order-customer order))
    (cond ((eq? (order-customer order) 'mallory) (let stall () (stall)))
          ((> total 100) (quotient total 10))
          (else (- (stock-level 'coupons) 1)))))
"#;

fn main() -> Result<()> {
    let log = Capture::default();
    let builder = Vm::builder().sandbox(["(scheme base)", "(scheme write)", "(junco types)"]);
    let mut vm = builder.max_heap(32 << 20).output(log.clone()).build()?;
    let shop = Library::new("(shop)")
        .host_type::<Order>()
        .function("stock-level", |_, (Symbol(item),)| {
            Err::<u32, _>(Error::new(format!("no {item} left")))
        })
        .typed("(-> Symbol Integer)");
    vm.add_library(shop)?;
    vm.eval_named::<()>("rules.scm", RULES)?;
    let discount: Function<(Host<Order>,), u32> = vm.get("discount")?;

    for (customer, prices) in [("ada", vec![80, 70]), ("mallory", vec![]), ("bob", vec![5])] {
        vm.set_deadline(Some(Instant::now() + Duration::from_millis(200)))?;
        match discount.call(&mut vm, (Host::new(Order { customer, prices }),)) {
            Ok(amount) => println!("{} saves {amount}", log.take()),
            Err(error) => println!("{} pays in full: {error}", log.take()),
        }
    }
    Ok(())
}
