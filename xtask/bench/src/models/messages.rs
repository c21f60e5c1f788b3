//! The bodies of a web API.

models! {
    Account {
        id: String, email: String, display_name: String, avatar_url: String, locale: String,
        roles: Vec<String>, email_verified: bool, two_factor_authentication_enabled: bool,
        login_count: u32, balance: f64, phone: Option<String>, created_at: String, bio: String,
    }
    Accounts { total_count: u32, next_cursor: Option<String>, data: Vec<Account> }
    #[serde(rename_all = "camelCase")]
    Order {
        order_id: u64, status: String, placed_at: String, customer: Account,
        shipping_address: Address, line_items: Vec<LineItem>, currency: String,
        note: Option<String>,
    }
    #[serde(rename_all = "camelCase")]
    Address { street: String, city: String, postal_code: String, country: String }
    #[serde(rename_all = "camelCase")]
    LineItem { sku: String, description: String, qty: u16, unit_price: f64, gift_wrapped: bool }
}
