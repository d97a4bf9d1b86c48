//! A shop whose discount rules are written in Scheme, by someone it does not fully trust.
//!
//!     cargo run --example embedding

use junco::{Capture, Error, Host, Result, Symbol, Value, Vm};
use std::time::Duration;

struct Order {
    customer: &'static str,
    prices: Vec<u32>,
}

const RULES: &str = r#"
(define (discount order)
  (let ((total (apply + (order-prices order))))
    (display (order-customer order))
    (cond ((eq? (order-customer order) 'mallory) (let stall () (stall)))
          ((> total 100) (quotient total 10))
          (else (- (stock-level 'coupons) 1)))))
"#;

fn main() -> Result<()> {
    let log = Capture::default();
    let mut vm = Vm::builder().sandboxed().max_heap(32 << 20).output(log.clone()).build()?;
    vm.register("order-prices", |_, (order,): (Host<Order>,)| Ok(order.prices.clone()))?;
    vm.register("order-customer", |_, (order,): (Host<Order>,)| Ok(Symbol(order.customer.into())))?;
    vm.register("stock-level", |_, (Symbol(item),)| {
        Err::<u32, _>(Error::new(format!("no {item} left")))
    })?;
    vm.eval_named::<()>("rules.scm", RULES)?;
    let discount: Value = vm.get("discount")?;

    let interrupter = vm.interrupter();
    std::thread::spawn(move || {
        std::thread::sleep(Duration::from_secs(1));
        interrupter.interrupt();
    });
    for (customer, prices) in [("ada", vec![80, 70]), ("bob", vec![5]), ("mallory", vec![])] {
        match vm.call::<u32>(&discount, (Host::new(Order { customer, prices }),)) {
            Ok(amount) => println!("{} saves {amount}", log.take()),
            Err(error) => println!("{} pays in full: {error}", log.take()),
        }
    }
    Ok(())
}
